import { createClient, deleteClient, getClient, listClients, updateClient } from './clients.ts';
import { getMe } from './me.ts';
import { createPartner } from './partners.ts';

export const endpoints = [createPartner, getMe, listClients, createClient, getClient, updateClient, deleteClient];
