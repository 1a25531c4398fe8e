import { Document, isMap, visit } from 'yaml';
import { fields } from './fields.js';
import type { Settings } from './schema.js';

/**
 * The settings as a YAML file that loads again. A secret becomes a comment and not a placeholder,
 * which would load as a token that everyone knows.
 */
export function printSettings(settings: Settings): string {
  const document = new Document(settings, { aliasDuplicateObjects: false });
  const hidden = [...fields.values()]
    .filter((field) => field.secret && document.getIn(field.name.split('.')) !== field.default)
    .filter(({ name }) => document.deleteIn(name.split('.')))
    .map(({ name, variable }) => ` ${name} is set, and hidden here. Give it as ${variable}.`);
  for (const [index, { hosts }] of settings.sites?.entries() ?? []) {
    for (const { name, secret } of fields.values())
      if (secret && document.deleteIn(['sites', index, name]))
        hidden.push(` ${name} is set for ${hosts[0]}, and hidden here.`);
  }
  document.commentBefore = hidden.join('\n') || null;
  return printDocument(document);
}

export function printDocument(document: Document): string {
  visit(document, {
    Seq(_key, list) {
      list.flow = !list.items.some(isMap);
    },
  });
  return document.toString({ flowCollectionPadding: false, singleQuote: true, lineWidth: 0 });
}
