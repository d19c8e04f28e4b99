import type { ChannelKind } from '../../shared/alerts/channel.ts';

export interface Channel {
  id: string;
  partner_id: string;
  kind: ChannelKind;
  email: string | null;
  sealed_url: Buffer | null;
  sealed_secret: Buffer | null;
}

export interface Delivery {
  id: string;
  type: string;
  alert_id: string | null;
  attempts: number;
  created_at: string;
}

/** What a delivery says, for programs and for people. The words hold users' text, which each format must keep plain. */
export interface Content {
  event: { type: string; timestamp: string; data: object };
  /** One line that can stand alone, as a subject or a notification. */
  subject: string;
  title: string;
  lines: string[];
  /** A page of the dashboard. */
  link?: string;
}

export interface Failure {
  /** Shown in the log, so it quotes neither the URL nor the receiver's answer. */
  error: string;
  /** Another attempt would not help. */
  isFinal?: boolean;
  waitSeconds?: number;
}
