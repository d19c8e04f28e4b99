// Lists what in a new OpenAPI document would break a program written against an old one.

const LOWER_BOUNDS = ['minimum', 'minLength', 'minItems'];
const UPPER_BOUNDS = ['maximum', 'maxLength', 'maxItems'];

function resolve(node, document) {
  return node?.$ref
    ? resolve(
        node.$ref
          .split('/')
          .slice(1)
          .reduce((at, step) => at[step], document),
        document,
      )
    : node;
}

/** A schema as its alternatives, each with one type. */
function branches(node, document) {
  const schema = resolve(node, document);
  const union = schema.anyOf ?? schema.oneOf;
  if (union) return union.flatMap((each) => branches(each, document));
  return [schema.type]
    .flat()
    .map((type) => ({ ...schema, type, enum: schema.enum ?? ('const' in schema ? [schema.const] : undefined) }));
}

export function breakingChanges(before, after): string[] {
  /** An input must still take all that it took. An output must give all that it gave, and no value of a new kind. */
  function schemaBreaks(old, now, isInput: boolean, where: string) {
    const [olds, nows] = [branches(old, before), branches(now, after)];
    const [sent, taken] = isInput ? [olds, nows] : [nows, olds];
    return sent.flatMap((one) => {
      const fits = (type) => !type || type === one.type || (type === 'number' && one.type === 'integer');
      const attempts = taken
        .filter((other) => fits(other.type))
        .map((other) => (isInput ? branchBreaks(one, other, true, where) : branchBreaks(other, one, false, where)));
      return attempts.sort((a, b) => a.length - b.length)[0] ?? `${where} changed its type`;
    });
  }

  function branchBreaks(old, now, isInput: boolean, where: string) {
    const [sent, taken] = isInput ? [old, now] : [now, old];
    const found = [];
    if (taken.enum && !sent.enum?.every((value) => taken.enum.includes(value)))
      found.push(`${where} changed its values`);
    if (taken.format && taken.format !== sent.format) found.push(`${where} changed its format`);
    const isTighter =
      LOWER_BOUNDS.some((bound) => now[bound] > (old[bound] ?? -Infinity)) ||
      UPPER_BOUNDS.some((bound) => now[bound] < (old[bound] ?? Infinity));
    if (isInput && isTighter) found.push(`${where} has a tighter limit`);
    if (isInput && 'default' in old && `${old.default}` !== `${now.default}`)
      found.push(`${where} changed its default`);
    for (const name of taken.required ?? []) {
      if (!sent.required?.includes(name)) found.push(`${where}.${name} is ${isInput ? 'now' : 'no longer'} required`);
    }
    for (const [name, field] of Object.entries(old.properties ?? {})) {
      const successor = now.properties?.[name];
      found.push(
        ...(successor ? schemaBreaks(field, successor, isInput, `${where}.${name}`) : [`${where}.${name} is gone`]),
      );
    }
    if (old.items && now.items) found.push(...schemaBreaks(old.items, now.items, isInput, `${where}[]`));
    return found;
  }

  const parametersOf = ({ parameters = [] }) => ({
    type: 'object',
    properties: Object.fromEntries(parameters.map(({ name, schema }) => [name, schema])),
    required: parameters.filter((each) => each.required).map((each) => each.name),
  });

  const contentBreaks = (old, now, isInput: boolean, where: string) =>
    Object.entries(old?.content ?? {}).flatMap(([type, { schema }]) =>
      now?.content?.[type] ? schemaBreaks(schema, now.content[type].schema, isInput, where) : `${where} lost ${type}`,
    );

  function operationBreaks(old, now, where: string) {
    if (!now) return `${where} is gone`;
    const successes = Object.entries(old.responses).filter(([status]) => status < '400');
    return [
      ...(old.operationId === now.operationId ? [] : [`${where} changed its operationId`]),
      ...(now.security.length > old.security.length ? [`${where} now needs a token`] : []),
      ...(now.requestBody?.required && !old.requestBody ? [`${where} now needs a body`] : []),
      ...schemaBreaks(parametersOf(old), parametersOf(now), true, `${where} parameters`),
      ...contentBreaks(old.requestBody, now.requestBody, true, `${where} body`),
      ...successes.flatMap(([status, response]) =>
        now.responses[status]
          ? contentBreaks(response, now.responses[status], false, `${where} answer`)
          : `${where} no longer answers ${status}`,
      ),
    ];
  }

  return Object.entries(before.paths).flatMap(([path, operations]) =>
    Object.entries(operations).flatMap(([method, old]) =>
      operationBreaks(old, after.paths[path]?.[method], `${method.toUpperCase()} ${path}`),
    ),
  );
}
