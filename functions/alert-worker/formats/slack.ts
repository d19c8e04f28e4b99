import type { Content } from '../delivery.ts';

/** Slack reads `<…>` as a mention or a link. */
const escaped = (text: string): string => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');

const plain = (text: string): object => ({ type: 'plain_text', text: escaped(text), emoji: false });

export function slackMessage({ subject, title, lines, link }: Content): object {
  const footer = link && { type: 'context', elements: [{ type: 'mrkdwn', text: `<${link}|Open in Sightline>` }] };
  return {
    // Shown only in notifications, since there are blocks.
    text: escaped(subject),
    ...{ mrkdwn: false, parse: 'none', unfurl_links: false, unfurl_media: false },
    blocks: [...[title, ...lines].map((line) => ({ type: 'section', text: plain(line) })), ...(footer ? [footer] : [])],
  };
}
