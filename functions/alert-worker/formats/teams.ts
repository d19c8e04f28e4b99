import type { Content } from '../delivery.ts';

/** A TextRun takes no markdown, but does run `{{DATE()}}` and `{{TIME()}}`. A space of no width parts the braces. */
function paragraph(text: string, weight = 'Default'): object {
  return { type: 'RichTextBlock', inlines: [{ type: 'TextRun', text: text.replace(/\{(?=\{)/g, '{\u200b'), weight }] };
}

/** What the Workflows trigger "When a Teams webhook request is received" takes. */
export function teamsMessage({ title, lines, link }: Content): object {
  const content = {
    $schema: 'http://adaptivecards.io/schemas/adaptive-card.json',
    type: 'AdaptiveCard',
    version: '1.4',
    body: [paragraph(title, 'Bolder'), ...lines.map((line) => paragraph(line))],
    actions: link ? [{ type: 'Action.OpenUrl', title: 'Open in Sightline', url: link }] : [],
  };
  return {
    type: 'message',
    attachments: [{ contentType: 'application/vnd.microsoft.card.adaptive', contentUrl: null, content }],
  };
}
