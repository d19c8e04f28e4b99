import { importUsage } from './usage.ts';

export const endpoints = [importUsage];
