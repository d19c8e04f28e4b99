import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { extractText } from 'unpdf';

/** Where a line breaks is the printer's choice. */
export const squeezed = (text: string) => text.normalize('NFKC').replace(/\s/g, '');

/** The text of each printed page. Set KEEP_PDFS to a folder to look at them. */
export async function printed(page, name: string, format = 'A4'): Promise<string[]> {
  const pdf = await page.pdf({ format });
  const folder = process.env.KEEP_PDFS;
  if (folder) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, `${name}.pdf`), pdf);
  }
  return (await extractText(new Uint8Array(pdf))).text.map(squeezed);
}
