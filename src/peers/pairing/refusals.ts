import { Problem } from '../../base/problem.js';

/** Why an inviter does not take a code. Each is both an ERROR's reason on the wire and a problem's code in the API. */
const MESSAGES = {
  invitation_unknown: 'The inviter does not know this code. Ask for a new one.',
  invitation_used: 'This code has been used. Ask for a new one, and tell the inviter if it was not you who used it.',
  invitation_revoked: 'The inviter has revoked this code. Ask for a new one.',
  invitation_expired: 'This code has expired. Ask for a new one.',
  invitation_for_other:
    "This code is for a company with another tax id. Choose the right company, or correct this one's tax id.",
};

export type InvitationRefusal = keyof typeof MESSAGES;

export const INVITATION_REFUSALS = Object.keys(MESSAGES) as InvitationRefusal[];

export function isInvitationRefusal(reason: string): reason is InvitationRefusal {
  return Object.hasOwn(MESSAGES, reason);
}

export function refusedInvitation(refusal: InvitationRefusal): Problem {
  return new Problem(refusal, MESSAGES[refusal]);
}
