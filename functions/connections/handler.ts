import { httpHandler } from '../../shared/http/pipeline.ts';
import { endpoints } from './routes.ts';

export const handler = httpHandler(endpoints);
