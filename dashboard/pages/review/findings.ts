import { type Access, accessByApp, readsGrants } from './access.ts';
import { type Changes, changesOf, type Obstacle, obstacleToComparing, type ReviewedApp, reviewApps } from './apps.ts';
import type { Facts } from './facts.ts';
import { type Renewal, renewalsOf, type Savings, type Subscription, savingsOf, subscriptionsOf } from './savings.ts';

/** All that the review says. A list is null where nothing looked, and empty where something looked and found none. */
export interface Findings {
  facts: Facts;
  apps: ReviewedApp[] | null;
  access: Access[] | null;
  changes: Changes | Obstacle;
  subscriptions: Subscription[];
  savings: Savings;
  renewals: Renewal[];
}

export function findingsOf(facts: Facts): Findings {
  const known = reviewApps(facts);
  const seen = known.filter((app) => app.isSeen);
  const subscriptions = subscriptionsOf(facts);
  const areGrantsKnown = facts.sensitiveGrants.length > 0 || facts.connections.some(readsGrants);
  return {
    facts,
    apps: seen.length > 0 ? seen : null,
    access: areGrantsKnown ? accessByApp(facts.sensitiveGrants) : null,
    changes: obstacleToComparing(facts.now, facts.before) ?? changesOf(known),
    subscriptions,
    savings: savingsOf(subscriptions),
    renewals: renewalsOf(facts, subscriptions),
  };
}
