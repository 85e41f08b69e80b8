import { type Client, quoteText } from './connect.ts';
import { select } from './reset/session.ts';

export const USUAL_STOPWORDS = 'innodb_ft_enable_stopword = 1';

/** The settings that a table's full-text indexes were built with. InnoDB shows them only for the one that a global variable names. */
export async function readStopwords(
  client: Client,
  { schema, name }: { schema: string; name: string },
): Promise<string | undefined> {
  type Row = Record<'name' | 'value', string>;
  const [before] = await select<{ named: string | null }>(client, 'SELECT @@innodb_ft_aux_table AS named');
  const onDisk = (text: string): string =>
    text.replace(/[^\w\x80-\uffff]/g, (mark) => `@${mark.charCodeAt(0).toString(16).padStart(4, '0')}`);
  for (const table of new Set([`${schema}/${name}`, `${onDisk(schema)}/${onDisk(name)}`])) {
    if (!(await client.query('SET GLOBAL innodb_ft_aux_table = ?', [table]).catch(() => undefined))) continue;
    const rows = await select<Row>(
      client,
      'SELECT `key` AS name, value AS value FROM information_schema.innodb_ft_config',
    );
    await client.query('SET GLOBAL innodb_ft_aux_table = ?', [before?.named || null]);
    const noted = (key: string): string | undefined => rows.find((row) => row.name === key)?.value;
    const list = noted('stopword_table_name');
    const own = list ? `, innodb_ft_user_stopword_table = ${quoteText(list)}` : '';
    return noted('use_stopword') === '0' ? 'innodb_ft_enable_stopword = 0' : USUAL_STOPWORDS + own;
  }
  return undefined;
}
