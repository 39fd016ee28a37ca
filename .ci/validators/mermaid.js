// Parses and draws a diagram with Mermaid, and reports the text that a reader would see.
import { JSDOM } from 'jsdom';

const { window } = new JSDOM('<!doctype html><body></body>');
Object.assign(globalThis, { window, document: window.document, CSSStyleSheet: window.CSSStyleSheet });
// jsdom lays nothing out. Any size will do, since only the text is judged.
window.SVGElement.prototype.getBBox = () => ({ x: 0, y: 0, width: 80, height: 20 });
window.SVGElement.prototype.getComputedTextLength = () => 80;

// Mermaid looks for the window as it loads.
const { default: mermaid } = await import('mermaid');
mermaid.initialize({ startOnLoad: false, suppressErrorRendering: true });

export async function judge(text) {
  await mermaid.parse(text);
  const { svg } = await mermaid.render('diagram', text);
  const picture = JSDOM.fragment(svg);
  for (const lineBreak of picture.querySelectorAll('br')) lineBreak.replaceWith('\n');
  const labels = selector => [...picture.querySelectorAll(selector)].map(label => label.textContent);
  return {
    problems: [],
    nodes: labels('.node .nodeLabel'),
    groups: labels('.cluster-label .nodeLabel'),
    arrows: labels('span.edgeLabel'),
  };
}
