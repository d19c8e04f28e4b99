import { App } from 'aws-cdk-lib';
import { sightlineStack } from './stack.ts';

sightlineStack(new App());
