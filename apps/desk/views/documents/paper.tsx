/** What the pages of a document and a statement have in common. */
import type { ComponentChildren, VNode } from 'preact';
import type { Party } from '#parties/rules';
import { api, type FileAddress } from '../../api';
import { t } from '../../language/language';
import { addressText } from '../../language/names';
import { outcome } from '../../state';
import { Problem } from '../../ui/loading';
import { asProse, Facts } from '../../ui/parts';

/** A plain link would carry no token, so the file is fetched and then handed to the browser. */
async function download(address: FileAddress): Promise<void> {
  const { blob, lacks } = await api.file(address);
  const url = URL.createObjectURL(blob);
  const name = `${address.number}.${address.format === 'pdf' ? 'pdf' : 'xml'}`;
  Object.assign(document.createElement('a'), { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
  if (lacks) outcome.set([t('The file lacks details. ', 'Filen saknar uppgifter. '), asProse(`${lacks}.`)]);
}

export function DownloadButton(address: FileAddress): VNode {
  const save = (): void => void download(address).catch((error: unknown) => outcome.set(<Problem error={error} />));
  return <button onClick={save}>{`${t('Download', 'Hämta')} ${address.format.toUpperCase()}`}</button>;
}

function PartyFacts({ role, party }: { role: string; party: Party }): VNode {
  return (
    <div>
      <dt>{role}</dt>
      <dd>
        <b>{party.name}</b>
      </dd>
      <dd>{addressText(party)}</dd>
      <dd class="quiet">{[party.orgNumber, party.vatNumber].filter(Boolean).join(' · ')}</dd>
    </div>
  );
}

export function Particulars({
  of,
  facts,
}: {
  of: Record<'seller' | 'buyer', Party>;
  facts: Record<string, ComponentChildren>;
}): VNode {
  return (
    <div class="panel particulars">
      <dl class="facts">
        <PartyFacts role={t('Seller', 'Säljare')} party={of.seller} />
        <PartyFacts role={t('Buyer', 'Köpare')} party={of.buyer} />
      </dl>
      <Facts of={facts} />
    </div>
  );
}
