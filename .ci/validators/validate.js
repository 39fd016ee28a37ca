// Usage: node validate.js backstage|mermaid
//
// Reads a JSON object of named texts from standard input, and writes a verdict for each under the same name.
// A verdict has "problems" and whatever the real consumer made of the text. Package internal/judge is the caller.
import { json } from 'node:stream/consumers';

const { judge } = await import(`./${process.argv[2]}.js`);
const verdicts = {};
for (const [name, text] of Object.entries(await json(process.stdin))) {
  try {
    verdicts[name] = await judge(text);
  } catch (error) {
    verdicts[name] = { problems: [String(error.message ?? error)] };
  }
}
process.stdout.write(JSON.stringify(verdicts));
