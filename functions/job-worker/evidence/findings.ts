// What a log's row, a report's row or a provider's record can say. Formats and providers speak in these terms alone.

/** How the catalog is asked: by a host or URL, by the name that a sign-in log shows, or by a starter app's key. */
export type AppClue = { url: string } | { name: string } | { starterKey: string };

export interface Who {
  /** The person's addresses or logins, with the surest first. None if the row names no person. */
  keys?: string[];
  /** Used only if this makes the user. */
  name?: string;
  /** The names and addresses of the machine, with the surest first. They count only where `keys` has none. */
  devices?: string[];
}

/** Someone reached an app on a day. */
export interface Contact extends Who {
  type: 'contact';
  evidence: 'sign_in' | 'vendor_report' | 'network';
  app: AppClue;
  /** An instant in epoch milliseconds, or a plain day where the source gives no more. */
  when: number | string;
}

/** A person's row in a vendor's usage report, which also proves where they did nothing. */
export interface ReportRow {
  type: 'report';
  key: string;
  name?: string;
  /** The last day that the report covers. */
  reportedOn: string;
  apps: {
    starterKey: string;
    /** The days on which use is certain. */
    usedOn: string[];
    /** The last day on which the app may have been used, or null if it never was. */
    lastPossibleUse: string | null;
  }[];
}

/** Something that a vendor sells by the seat. Free products are left out. */
export interface Product {
  /** As people know it. A product that the catalog lacks becomes a private app of this name. */
  name: string;
  starterKey?: string;
  /** How many are paid for. Undefined if that is unknown, or if it is a trial. */
  count?: number;
}

/** A person in a directory. */
export interface Account {
  type: 'account';
  key: string;
  /** The directory's own id, which outlasts a change of address. */
  externalId?: string;
  name?: string;
  department?: string;
  aliases: string[];
  isEnabled?: boolean;
  isGuest?: boolean;
  /** All the seats that they hold. Undefined if the source does not say. */
  products?: Product[];
}

/** A row that does not count. */
export interface Skipped {
  type: 'skipped';
  /** One of a fixed set of phrases, such as "The request was blocked". It never quotes the row. */
  reason: string;
}

/** One for each row. */
export type Finding = Contact | ReportRow | Account | Skipped;

export function skipped(reason: string): Skipped {
  return { type: 'skipped', reason };
}

/** An app's access to the data of a person, or of the whole organisation. */
export interface Grant {
  /** The provider's id of the app. */
  externalAppId: string;
  appName: string;
  /** The person's address, or null for the whole organisation. */
  key: string | null;
  kind: 'consent' | 'assignment';
  scopes: string[];
  reachesMail: boolean;
  reachesFiles: boolean;
  /** Ends the grant, for a provider that reports changes. */
  isRevoked?: boolean;
}
