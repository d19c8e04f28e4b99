/** One person, as a directory lists them. */
export interface Entry {
  row: number;
  key: string;
  name?: string;
  department?: string;
  /** The person's other addresses and logins, with the surest first. */
  aliases: string[];
  /** Undefined when the directory does not say. */
  is_enabled?: boolean;
  is_guest?: boolean;
}
