// Which of a tenant's SKUs are paid for by the seat, and how many seats each has.
import * as z from 'zod';
import type { Product } from '../../evidence/findings.ts';
import { productOfSku } from '../../microsoft/products.ts';
import { allRows } from '../http/pages.ts';
import { keepProblem } from '../problems.ts';
import { GRAPH, type Graph } from './graph.ts';

/** Free and self-service SKUs come with 10,000 units or more, however small the tenant. */
const GIVEAWAY_UNITS = 10_000;
const TRIAL_PART_NUMBER = /(?:^|[_ ])(?:V?TRIAL|PREVIEW)(?:[_ ]|$)/i;

const units = z.int().nonnegative().catch(0);
const Sku = z.object({
  skuId: z.string().toLowerCase(),
  skuPartNumber: z.string(),
  appliesTo: z.string().nullish(),
  prepaidUnits: z.object({ enabled: units, warning: units }),
});
type Sku = z.infer<typeof Sku>;

const Subscription = z.object({
  skuId: z.string().toLowerCase(),
  isTrial: z.boolean().nullish(),
  status: z.string().nullish(),
  totalLicenses: units,
});
type Subscription = z.infer<typeof Subscription>;

/** Undefined for a trial. */
function paidUnits({ skuPartNumber, prepaidUnits }: Sku, subscriptions: Subscription[]): number | undefined {
  const running = subscriptions.filter(({ status }) => (status ?? 'Enabled') === 'Enabled');
  const deciding = running.length > 0 ? running : subscriptions;
  if (TRIAL_PART_NUMBER.test(skuPartNumber) || (deciding.length > 0 && deciding.every(({ isTrial }) => isTrial))) {
    return undefined;
  }
  const onTrial = running.reduce((sum, { isTrial, totalLicenses }) => sum + (isTrial ? totalLicenses : 0), 0);
  // Units in warning have expired. Beside enabled ones they are on their way out; alone, they await a late renewal.
  return Math.max(0, (prepaidUnits.enabled || prepaidUnits.warning) - onTrial);
}

/** By SKU id. `heldSkuIds` are those that anyone holds. */
export async function readProducts(
  graph: Graph,
  headcount: number,
  heldSkuIds: Set<string>,
): Promise<Map<string, Product>> {
  const skus = await allRows(graph.pages(`${GRAPH}/subscribedSkus`, Sku));
  // Without them, a trial is known only by its part number.
  const listed = await allRows(graph.pages(`${GRAPH}/directory/subscriptions`, Subscription)).catch(keepProblem);
  const subscriptions = Map.groupBy(Array.isArray(listed) ? listed : [], ({ skuId }) => skuId);

  const products = new Map<string, Product>();
  for (const sku of skus.filter(({ appliesTo }) => (appliesTo ?? 'User') === 'User')) {
    const product = productOfSku(sku.skuPartNumber);
    const { enabled, warning } = sku.prepaidUnits;
    const isGiveaway = enabled + warning >= Math.max(GIVEAWAY_UNITS, 2 * headcount);
    const hasLapsed = enabled + warning === 0 && !heldSkuIds.has(sku.skuId);
    if (!product || hasLapsed || (isGiveaway && !product.starterKey)) continue;
    const count = isGiveaway ? undefined : paidUnits(sku, subscriptions.get(sku.skuId) ?? []);
    products.set(sku.skuId, { ...product, count });
  }
  return products;
}
