import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { text } from '#basics';

export const TOKEN_ROLES = ['ingest', 'read', 'operate', 'admin'] as const;
export type TokenRole = (typeof TOKEN_ROLES)[number];

/** A head-end's token reads nothing, and a consumer's sends nothing. */
const INCLUDES: Record<TokenRole, readonly TokenRole[]> = {
  ingest: ['ingest'],
  read: ['read'],
  operate: ['ingest', 'read', 'operate'],
  admin: TOKEN_ROLES,
};

export function rolesThatMay(needed: TokenRole): TokenRole[] {
  return TOKEN_ROLES.filter((role) => INCLUDES[role].includes(needed));
}

export const newTokenSchema = z.object({
  name: text(100).describe('Recorded as the actor of all that the token does.'),
  role: z.enum(TOKEN_ROLES),
});

export const tokenSchema = newTokenSchema.extend({
  createdAt: z.string(),
  createdBy: z.string(),
  revokedAt: z.string().nullable(),
  revokedBy: z.string().nullable(),
});

export type Token = z.infer<typeof tokenSchema>;

/** 256 random bits cannot be guessed, so a plain hash keeps them as well as a slow one. The prefix is for scanners. */
export function newSecret(): string {
  return `elnota_${randomBytes(32).toString('hex')}`;
}
