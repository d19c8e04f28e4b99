import { deleteDevice, getDevice, listDevices, listDeviceUsers } from './devices.ts';
import { getDeviceSummary } from './summary.ts';

export const endpoints = [listDevices, getDeviceSummary, getDevice, deleteDevice, listDeviceUsers];
