import { searchable } from '../../base/text.js';

const LEGAL_FORM = /[\s,](s ?[al] ?[ulp]?|s? ?coop|sc|cb|ltd|lda|gmbh|srl|sarl|sas|spa|bv|inc|llc)$/;

/** Ignores case, accents and punctuation. One of the names may leave out the legal form, but they may not differ in it. */
export function namesMatch(first: string | null, second: string | null): boolean {
  const [one, other] = [spellingsOf(first ?? ''), spellingsOf(second ?? '')];
  if (one.whole === '' || other.whole === '') return false;

  return one.whole === other.whole || one.withoutForm === other.whole || one.whole === other.withoutForm;
}

function spellingsOf(name: string): { whole: string; withoutForm: string } {
  const plain = searchable(name).replaceAll('.', '').trim();
  const lettersOf = (text: string): string => text.replace(/[^\p{L}\p{N}]/gu, '');

  return { whole: lettersOf(plain), withoutForm: lettersOf(plain.replace(LEGAL_FORM, '')) };
}
