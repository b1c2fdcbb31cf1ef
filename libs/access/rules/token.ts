import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { text } from '#basics';
import { day } from '#calendar';

export const TOKEN_ROLES = ['ingest', 'read', 'operate', 'admin'] as const;
export type TokenRole = (typeof TOKEN_ROLES)[number];

/** Neither `ingest` nor `read` includes the other, so a head-end reads nothing and a reader sends nothing. */
const INCLUDES: Record<TokenRole, readonly TokenRole[]> = {
  ingest: ['ingest'],
  read: ['read'],
  operate: ['ingest', 'read', 'operate'],
  admin: TOKEN_ROLES,
};

export function rolesThatMay(needed: TokenRole): TokenRole[] {
  return TOKEN_ROLES.filter((role) => INCLUDES[role].includes(needed));
}

const holderSchema = z.object({
  name: text(100).describe('Recorded as the actor of all that the token does.'),
  role: z.enum(TOKEN_ROLES),
});

export const newTokenSchema = holderSchema.extend({
  company: text(80).nullish().describe('Keeps the token to this grid company.'),
  expires: day.nullish().describe('The last day on which it works, in Swedish normal time.'),
});

const limits = {
  company: z.string().nullable().describe('The grid company that it is kept to, if any.'),
  expires: z.string().nullable().describe('The last day on which it works, if it has one.'),
};

export const tokenSchema = holderSchema.extend({
  ...limits,
  createdAt: z.string(),
  createdBy: z.string(),
  revokedAt: z.string().nullable(),
  revokedBy: z.string().nullable(),
});

export const createdTokenSchema = tokenSchema.extend({ secret: z.string() });

export const identitySchema = holderSchema.extend({
  ...limits,
  open: z.boolean().describe('No token has been set up, so none is needed.'),
});

export type NewToken = z.infer<typeof newTokenSchema>;
export type Token = z.infer<typeof tokenSchema>;
export type CreatedToken = z.infer<typeof createdTokenSchema>;
export type Identity = z.infer<typeof identitySchema>;

/** 256 random bits cannot be guessed, so a fast hash protects them. The prefix lets scanners find a leaked secret. */
export function newSecret(): string {
  return `elnota_${randomBytes(32).toString('hex')}`;
}
