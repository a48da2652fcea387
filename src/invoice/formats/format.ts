import type { Message } from '../edifact/messages.js';
import type { StatedInvoice } from '../model/stated.js';
import type { Element } from '../xml/element.js';

export interface XmlFormat<Name extends string> {
  /** The `format` of its invoices in the API. */
  name: Name;
  syntax: 'xml';
  /** The local names of the elements that `read` is given. */
  roots: string[];
  /** Elements of this format that only hold roots, or further envelopes. */
  envelopes?: string[];
  /** Gives nothing for an element that only shares a root's name. */
  read: (root: Element) => Iterable<StatedInvoice>;
}

export interface EdifactFormat<Name extends string> {
  name: Name;
  syntax: 'edifact';
  messageType: string;
  read: (message: Message) => StatedInvoice;
}
