/** A file that cannot be imported at all. The message is for the person who sent it. */
export class UnreadableLog extends Error {
  override name = 'UnreadableLog';
}
