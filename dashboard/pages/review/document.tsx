import { type ReactNode, useEffect } from 'react';
import { day, days } from '../../format.ts';
import { useSession } from '../../session/session.ts';
import { useClient } from '../../state/client.ts';
import type { Facts } from './facts.ts';
import { findingsOf } from './findings.ts';
import { AiTools, AllApps, NotApproved, RiskyAccess } from './sections/app-lists.tsx';
import { WhatChanged } from './sections/changes.tsx';
import { Observed } from './sections/observed.tsx';
import { Actions, Headlines, ThinEvidence } from './sections/overview.tsx';
import { Renewals } from './sections/renewals.tsx';
import { Seats } from './sections/seats.tsx';

/** A printed page's margin can take text only from CSS, and inherits only from the root. */
function useFooter(text: string): void {
  useEffect(() => {
    const { style } = document.documentElement;
    style.setProperty('--review-footer', `"${CSS.escape(text)}"`);
    return () => void style.removeProperty('--review-footer');
  }, [text]);
}

export function ReviewDocument({ facts }: { facts: Facts }): ReactNode {
  const { partner } = useSession().me;
  const { name } = useClient();
  const findings = findingsOf(facts);
  useFooter(`${partner.name} · Software review for ${name}`);
  return (
    <article className="review" aria-label="Software review">
      <header>
        <p className="partner">{partner.name}</p>
        <p className="title">Software review for {name}</p>
        <p className="muted">
          {days(facts.now.range)} · Prepared on {day(facts.today)}
        </p>
      </header>
      <Headlines findings={findings} />
      <ThinEvidence findings={findings} />
      <Actions findings={findings} />
      <Observed findings={findings} />
      <Seats findings={findings} />
      <Renewals findings={findings} />
      <AiTools findings={findings} />
      <NotApproved findings={findings} />
      <RiskyAccess findings={findings} />
      <WhatChanged findings={findings} />
      <AllApps findings={findings} />
    </article>
  );
}
