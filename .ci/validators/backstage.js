// Checks a catalog as Backstage does when it ingests a file, and then that it is complete in itself.
import { createRequire } from 'node:module';
import { parseAllDocuments } from 'yaml';

// The package's ES build is made for bundlers, and does not load in Node.
const model = createRequire(import.meta.url)('@backstage/catalog-model');

const policy = model.EntityPolicies.allOf([
  new model.SchemaValidEntityPolicy(),
  new model.DefaultNamespaceEntityPolicy(),
  new model.NoForeignRootFieldsEntityPolicy(),
  new model.FieldFormatEntityPolicy(),
]);

const kinds = {
  System: model.systemEntityV1alpha1Validator,
  Component: model.componentEntityV1alpha1Validator,
  API: model.apiEntityV1alpha1Validator,
  Resource: model.resourceEntityV1alpha1Validator,
};

// The fields that refer to other entities, with the kind that each assumes.
const relations = { system: 'System', providesApis: 'API', consumesApis: 'API', dependsOn: undefined };

export async function judge(text) {
  const problems = [];
  const entities = new Map();
  for (const document of parseAllDocuments(text)) {
    try {
      const entity = await validate(document);
      const ref = model.stringifyEntityRef(entity);
      if (entities.has(ref)) problems.push(`${ref} is defined twice`);
      entities.set(ref, entity);
    } catch (error) {
      problems.push(`${document.get('kind')} ${document.getIn(['metadata', 'name'])}: ${error.message}`);
    }
  }
  if (entities.size === 0) problems.push('there is no entity');
  for (const [ref, entity] of entities) {
    problems.push(...placeholders(entity).map(key => `${ref} has the placeholder ${key}`));
    problems.push(...targets(entity).filter(target => !entities.has(target)).map(target => `${ref} refers to the missing ${target}`));
  }
  return { problems };
}

async function validate(document) {
  if (document.errors.length > 0) throw document.errors[0];
  const entity = await policy.enforce(document.toJSON());
  if (!(await kinds[entity.kind]?.check(entity))) throw new Error('no validator knows this kind');
  // Owners come from the organization's own data, so only the form of their references can be checked.
  const { name } = model.parseEntityRef(entity.spec.owner, { defaultKind: 'Group' });
  if (!model.makeValidator().isValidEntityName(name)) throw new Error(`no owner can have the name ${name}`);
  return entity;
}

function targets({ spec, metadata }) {
  return Object.entries(relations).flatMap(([field, defaultKind]) =>
    [spec[field] ?? []].flat().map(ref =>
      model.stringifyEntityRef(model.parseEntityRef(ref, { defaultKind, defaultNamespace: metadata.namespace }))));
}

// Any key that starts with "$" may be given a resolver, not only $text, $json and $yaml.
function placeholders(value) {
  if (value === null || typeof value !== 'object') return [];
  return Object.entries(value).flatMap(([key, member]) => (key.startsWith('$') ? [key] : placeholders(member)));
}
