// Stands in for SQS: the calls that the functions make, in its JSON protocol, and the polling that Lambda does.
import { randomBytes } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { json } from 'node:stream/consumers';
import * as z from 'zod';
import { serveOnLoopback } from '../loopback-server.ts';
import type { Service } from '../service.ts';
import { type Consumer, Messages, md5 } from './messages.ts';

/** By queue: how many messages are handled at once, and the settings by which functions reach it. */
const QUEUES = {
  exports: {
    concurrency: 2,
    settings: (url: URL) => ({ AWS_ENDPOINT_URL_SQS: url.origin, EXPORTS_QUEUE_URL: url.href }),
  },
  // These wait on receivers, and use next to no processor.
  alerts: { concurrency: 50, settings: (url: URL) => ({ ALERTS_QUEUE_URL: url.href }) },
};
const POLL_MS = 50;
const MAX_REQUEST_BYTES = 1024 * 1024;

const Addressed = z.object({ QueueUrl: z.string() });
const Send = z.object({ MessageBody: z.string().min(1), DelaySeconds: z.int().min(0).max(900).default(0) });
const Hide = z.object({ ReceiptHandle: z.string(), VisibilityTimeout: z.int().min(0).max(43_200) });

export interface LocalQueue extends Service {
  /** Delivers messages as they fall due, until the function that it gives is called. */
  consume(consumer: Consumer, warn: (message: string) => void): () => void;
  /** Delivers until no message is left, without waiting for any to fall due. */
  drain(consumer: Consumer): Promise<void>;
  /** Delivers until no message is due. */
  drainDue(consumer: Consumer): Promise<void>;
}

function refusal(name: string, message: string): Error {
  return Object.assign(new Error(message), { name });
}

async function answer(request: IncomingMessage, messages: Messages, queueUrl: string): Promise<object> {
  if (!(Number(request.headers['content-length']) <= MAX_REQUEST_BYTES)) {
    throw refusal('InvalidParameterValue', 'A request needs a Content-Length of at most 1 MiB');
  }
  const input = await json(request);
  if (Addressed.parse(input).QueueUrl !== queueUrl) throw refusal('QueueDoesNotExist', 'There is no such queue');
  switch (request.headers['x-amz-target']) {
    case 'AmazonSQS.SendMessage': {
      const { MessageBody, DelaySeconds } = Send.parse(input);
      return { MessageId: messages.send(MessageBody, DelaySeconds), MD5OfMessageBody: md5(MessageBody) };
    }
    case 'AmazonSQS.ChangeMessageVisibility': {
      const { ReceiptHandle, VisibilityTimeout } = Hide.parse(input);
      if (messages.hide(ReceiptHandle, VisibilityTimeout)) return {};
      throw refusal('ReceiptHandleIsInvalid', 'No message in flight has this receipt handle');
    }
    default:
      throw refusal('UnsupportedOperation', 'The local queue takes SendMessage and ChangeMessageVisibility only');
  }
}

export async function startQueue(directory: string, name: keyof typeof QUEUES = 'exports'): Promise<LocalQueue> {
  const { concurrency, settings } = QUEUES[name];
  const messages = new Messages(directory);
  const server = await serveOnLoopback(async (request, response) => {
    response.setHeader('content-type', 'application/x-amz-json-1.0');
    const body = await answer(request, messages, queueUrl).catch((error: Error) => {
      response.statusCode = 400;
      const type = error instanceof z.ZodError ? 'InvalidParameterValue' : error.name;
      return { __type: `com.amazonaws.sqs#${type}`, message: error.message };
    });
    response.end(JSON.stringify(body));
  });
  // Only the functions are told the name, so no other program on the machine can send to the queue.
  const queueUrl: string = `${server.url}/000000000000/${name}-${randomBytes(16).toString('hex')}`;

  return {
    environment: settings(new URL(queueUrl)),
    consume(consumer, warn) {
      let running = 0;
      let stopped = false;
      // An attempt that the stop cuts short is left unsettled, as by a crash: the folder may have a new owner by then.
      const untilStopped: Consumer = (event) => consumer(event).finally(() => stopped && new Promise(() => {}));
      const poll = setInterval(async () => {
        const message = messages.next();
        if (!message || message.visibleAt > Date.now() || running >= concurrency) return;
        running++;
        await messages
          .deliver(message, untilStopped)
          .catch((error: Error) => warn(`The queue failed: ${error.message}`));
        running--;
      }, POLL_MS);
      return () => {
        stopped = true;
        clearInterval(poll);
      };
    },
    async drain(consumer) {
      for (let message = messages.next(); message; message = messages.next()) await messages.deliver(message, consumer);
    },
    async drainDue(consumer) {
      for (let message = messages.next(); message && message.visibleAt <= Date.now(); message = messages.next())
        await messages.deliver(message, consumer);
    },
    stop: server.stop,
  };
}
