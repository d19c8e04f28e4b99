import * as z from 'zod';
import type { Totals } from './app-usage.ts';
import type { ScopedApp } from './scope.ts';

export const UsageLevel = z
  .enum(['heavy', 'medium', 'light'])
  .describe('From 0.35 × users / all users + 0.65 × active days / working days: heavy from 0.5, medium from 0.2.');
type UsageLevel = z.infer<typeof UsageLevel>;

export const RiskLevel = z
  .enum(['high', 'medium', 'low'])
  .describe('Low when approved. Otherwise high for a prohibited, an AI or a heavy app, else medium.');

export function usageLevel(
  { users, days }: Pick<Totals, 'users' | 'days'>,
  allUsers: number,
  workingDays: number,
): UsageLevel {
  if (days === 0) return 'light';
  // Both sides are multiplied by 100 × allUsers × workingDays, so the thresholds compare whole numbers.
  const score = 35 * users * workingDays + 65 * days * allUsers;
  const hundredth = allUsers * workingDays;
  if (score >= 50 * hundredth) return 'heavy';
  return score >= 20 * hundredth ? 'medium' : 'light';
}

export function riskLevel({ app, isAi }: ScopedApp, usage: UsageLevel): z.infer<typeof RiskLevel> {
  if (app.is_approved) return 'low';
  return app.is_prohibited || isAi || usage === 'heavy' ? 'high' : 'medium';
}
