import * as z from 'zod';
import { hashToken, newToken } from '../../shared/auth/tokens.ts';
import type { Columns } from '../../shared/db/records.ts';

const INVITATION_DAYS = 7;

export const invitationCode = z
  .string()
  .describe(`Shown once. It works once, within ${INVITATION_DAYS} days, at \`POST /v2/invitations/accept\`.`);

/** A code to hand over, and the partner user's columns that recognise it. */
export function newInvitation(): { code: string; columns: Columns } {
  const code = newToken('invitation');
  const expiry = new Date(Date.now() + INVITATION_DAYS * 86_400_000);
  return { code, columns: { invitation_hash: hashToken(code), invitation_expires_at: expiry } };
}
