// Which paid product a Microsoft licence is. Several licences can be one product, as Visio's two plans are.
import type { Product } from '../evidence/findings.ts';
import { PAID_PRODUCTS } from './paid-products.ts';

const wordsOf = (text: string): string =>
  text
    .toLowerCase()
    .replace(/[^\p{L}\d]+/gu, ' ')
    .trim();

/** What is sold on other terms, but is the same product to its user. */
const VARIANT =
  /\b(eea|(no|without|ohne|sans|sin|sem|senza|zonder) (microsoft )?teams|(for )?(faculty|students?|government)|gov|gcc(high)?|usgov|dod|non ?profit( staff)?( pricing)?|donation|(without|with) (audio conferencing|calling minutes)|trial)\b/g;

const plain = (text: string): string => wordsOf(wordsOf(text).replace(VARIANT, ''));

/** Free plans, self-service trials, and licences for rooms, devices and capacity. Each would pass for an idle seat. */
const UNPAID = new RegExp(
  `\\b(${[
    'free|gratuit|gratuito|gratis|kostenlos|viral|vtrial|exploratory|preview|adhoc|iw|iws|unlicensed',
    'developer|developerpack|dev|a1|standardwoffpack|stuusebnft|student use benefit|sandbox',
    'device|devices|rooms?|mtr|common area phone|mcocap|resource account|virtual ?user|intune a d|shared space',
    'capacity|storage|sharepointstorage|communications credits|mcopstnc|unattended|per app|per flow',
    'windows store|store for business|power bi standard|rmsbasic|rights management service basic|business center',
    'teams commercial trial|audio conferencing (with dial out|select dial out)|madeira|spza|app connect',
    '^(microsoft )?stream( trial)?$|^forms pro$|^(microsoft )?power (apps|automate) plan 2 trial$|customer voice trial',
    '^(nicht lizenziert|sans licence|sin licencia|sem licença|senza licenza|geen licentie)$',
  ].join('|')})\\b`,
);

const BY_SPELLING = new Map(
  PAID_PRODUCTS.flatMap(({ name, starterKey, skus, otherNames }) => {
    const product: Product = starterKey ? { name, starterKey } : { name };
    return [name, ...skus, ...otherNames].map((spelling) => [plain(spelling), product] as const);
  }),
);

function productOf(spelling: string): Product | undefined {
  if (!wordsOf(spelling) || UNPAID.test(wordsOf(spelling))) return undefined;
  return { ...(BY_SPELLING.get(plain(spelling)) ?? { name: spelling.trim() }) };
}

/** By `skuPartNumber`, such as SPB. Undefined for what is not a paid seat. An unknown product keeps its own name. */
export function productOfSku(skuPartNumber: string): Product | undefined {
  return productOf(skuPartNumber);
}

/** By the name in the admin center or in a report. Gives the same product as its SKU does. */
export function productOfName(displayName: string): Product | undefined {
  return productOf(displayName);
}
