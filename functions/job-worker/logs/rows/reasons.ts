// The reasons that several formats give.
import { skipped } from '../../evidence/findings.ts';

export const DAMAGED = skipped('The row is damaged');
export const BAD_TIME = skipped('The date is missing, or is not written year first');
export const BLOCKED = skipped('The request was blocked');
export const NO_VERDICT = skipped('The row does not say that the request was allowed');
export const FAILED = skipped('The sign-in failed or was not completed');
export const NOT_A_SIGN_IN = skipped('The event is not a sign-in to an app');
export const MACHINE = skipped('The account belongs to a machine or a service');
export const PLUMBING = skipped("The app is part of the provider's own sign-in");
