// Gives every operation of the OpenAPI document examples, made from its schemas so that they cannot go stale.
import { EXAMPLE_VALUES, FORMAT_EXAMPLES, TEXT_EXAMPLES } from './example-values.ts';

interface Schema {
  $ref?: string;
  type?: string | string[];
  format?: string;
  const?: unknown;
  enum?: unknown[];
  minimum?: number;
  anyOf?: Schema[];
  oneOf?: Schema[];
  items?: Schema;
  properties?: Record<string, Schema>;
  required?: string[];
}

type Content = Record<string, { schema: Schema; example?: unknown }>;

interface Operation {
  operationId: string;
  parameters?: { name: string; required?: boolean; schema: Schema; example?: unknown }[];
  requestBody?: { content: Content };
  responses: Record<string, { content?: Content }>;
}

export interface Described {
  paths: Record<string, Record<string, Operation>>;
  components: { schemas: Record<string, Schema> };
}

/** Optional fields that an example would be wrong, or pointless, without. */
const ALWAYS_SHOWN = ['process', 'desktop_activity_count'];

export function addExamples({ paths, components }: Described): void {
  function exampleOf(schema: Schema, name: string, parent: string): unknown {
    const inner = (schema.anyOf ?? schema.oneOf)?.[0];
    if (inner) return exampleOf(inner, name, parent);
    const referred = schema.$ref?.split('/').at(-1);
    const target = referred ? (components.schemas[referred] as Schema) : schema;
    const [type] = [target.type].flat();
    if (type === 'array') return [exampleOf(target.items ?? {}, name, parent)];

    const named = [`${parent}.${name}`, name].find((key) => key in EXAMPLE_VALUES);
    if (type === 'object' && (target.properties || !named)) {
      const fields = Object.entries(target.properties ?? {});
      const needed = fields.filter(([field]) => target.required?.includes(field) || ALWAYS_SHOWN.includes(field));
      const shown = needed.length > 0 ? needed : fields.slice(0, 1);
      const owner = referred && fields.some(([field]) => `${referred}.${field}` in EXAMPLE_VALUES) ? referred : name;
      return Object.fromEntries(shown.map(([field, each]) => [field, exampleOf(each, field, owner)]));
    }
    if (named) return EXAMPLE_VALUES[named];
    if (type === 'null') return null;
    const plain = target.const ?? target.enum?.[0] ?? FORMAT_EXAMPLES[target.format ?? ''];
    if (plain !== undefined) return plain;
    if (type === 'string')
      throw new Error(`Give ${parent}.${name} a value in infra/bundling/openapi/example-values.ts`);
    return type === 'boolean' ? true : Math.max(target.minimum ?? 0, 1);
  }

  for (const operation of Object.values(paths).flatMap((methods) => Object.values(methods))) {
    const { operationId, parameters = [], requestBody, responses } = operation;
    for (const parameter of parameters.filter(({ required }) => required)) {
      parameter.example = exampleOf(parameter.schema, parameter.name, operationId);
    }
    for (const media of Object.values(requestBody?.content ?? {}))
      media.example = exampleOf(media.schema, operationId, '');
    for (const [type, media] of Object.values(responses).flatMap(({ content = {} }) => Object.entries(content))) {
      media.example = TEXT_EXAMPLES[type] ?? exampleOf(media.schema, operationId, '');
    }
  }
}
