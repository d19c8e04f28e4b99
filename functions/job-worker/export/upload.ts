// A file in S3 that is written part by part, so that another run of the worker can go on with it. The SDK's own
// uploader cannot do that.
import {
  AbortMultipartUploadCommand,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  PutObjectCommand,
  UploadPartCommand,
} from '@aws-sdk/client-s3';
import { attachment, CSV_CONTENT_TYPE } from '../../../shared/http/responses.ts';
import { newS3Client } from '../../../shared/storage/s3.ts';

const MIB = 1024 * 1024;

/** S3 takes 10,000 parts of at least 5 MiB. Small ones spare memory, and the larger ones make room for 300 GB. */
function partBytes(partsSoFar: number): number {
  return (partsSoFar < 1_000 ? 5 : 32) * MIB;
}

/**
 * Joining a large file's parts takes a while, and a retry of that call finds the upload gone. This is nearly all of
 * the time for which the database lets a transaction stand idle.
 */
const PATIENCE_MS = 28_000;

/** The parts that S3 holds of an unfinished file. */
export interface StoredParts {
  uploadId: string;
  etags: string[];
}

/** The object exists only once it is whole. One part is sent while the next is filled, and no more are held. */
export class CsvUpload implements Disposable {
  readonly #client = newS3Client(PATIENCE_MS);
  readonly #object: { Bucket: string; Key: string };
  readonly #headers: { ContentType: string; ContentDisposition: string };
  #stored: StoredParts | undefined;
  #sending: Promise<void> | undefined;
  // Two buffers take turns. A new one for each part would be freed only by a full collection, which V8 puts off.
  #waiting = Buffer.alloc(0);
  #spare = Buffer.alloc(0);
  #waitingBytes = 0;

  constructor(file: { bucket: string; key: string; name: string }, stored?: StoredParts) {
    this.#object = { Bucket: file.bucket, Key: file.key };
    this.#headers = { ContentType: CSV_CONTENT_TYPE, ContentDisposition: attachment(file.name) };
    this.#stored = structuredClone(stored);
  }

  /** Says whether these bytes ended a part, which is where the upload can pause. */
  async write(chunks: Buffer[]): Promise<boolean> {
    for (const bytes of chunks) this.#append(bytes);
    if (this.#waitingBytes < partBytes(this.#stored?.etags.length ?? 0)) return false;
    await this.#sending;
    this.#sending = this.#sendPart();
    // Its failure is thrown by the next call.
    this.#sending.catch(() => {});
    return true;
  }

  async pause(): Promise<StoredParts> {
    await this.#sending;
    return this.#stored as StoredParts;
  }

  async finish(): Promise<void> {
    await this.#sending;
    if (!this.#stored) {
      await this.#client.send(new PutObjectCommand({ ...this.#object, ...this.#headers, Body: this.#takeWaiting() }));
      return;
    }
    if (this.#waitingBytes > 0) await this.#sendPart();
    const { uploadId: UploadId, etags } = this.#stored;
    const Parts = etags.map((ETag, at) => ({ ETag, PartNumber: at + 1 }));
    await this.#client.send(
      new CompleteMultipartUploadCommand({ ...this.#object, UploadId, MultipartUpload: { Parts } }),
    );
  }

  /** Never fails: the bucket removes abandoned parts after a day. */
  async abandon(): Promise<void> {
    await this.#sending?.catch(() => {});
    if (!this.#stored) return;
    const command = new AbortMultipartUploadCommand({ ...this.#object, UploadId: this.#stored.uploadId });
    await this.#client.send(command).catch(() => {});
  }

  [Symbol.dispose](): void {
    this.#client.destroy();
  }

  #append(bytes: Buffer): void {
    const needed = this.#waitingBytes + bytes.length;
    if (needed > this.#waiting.length) {
      const room = Math.max(needed, partBytes(this.#stored?.etags.length ?? 0)) + MIB;
      this.#waiting = Buffer.concat([this.#waiting], room);
    }
    this.#waitingBytes += bytes.copy(this.#waiting, this.#waitingBytes);
  }

  /** Only once the part before has been sent, since that part's buffer is filled next. */
  #takeWaiting(): Buffer {
    const bytes = this.#waiting.subarray(0, this.#waitingBytes);
    [this.#waiting, this.#spare] = [this.#spare, this.#waiting];
    this.#waitingBytes = 0;
    return bytes;
  }

  async #begin(): Promise<StoredParts> {
    const { UploadId } = await this.#client.send(
      new CreateMultipartUploadCommand({ ...this.#object, ...this.#headers }),
    );
    return { uploadId: UploadId as string, etags: [] };
  }

  async #sendPart(): Promise<void> {
    const Body = this.#takeWaiting();
    this.#stored ??= await this.#begin();
    const { uploadId: UploadId, etags } = this.#stored;
    const { ETag } = await this.#client.send(
      new UploadPartCommand({ ...this.#object, UploadId, PartNumber: etags.length + 1, Body }),
    );
    etags.push(ETag as string);
  }
}
