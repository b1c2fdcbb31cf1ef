import type { VNode } from 'preact';
import type { Document } from '#invoicing/rules';
import { api } from '../api';
import { customerOf, kindName } from '../format';
import { href, type Parameters, setParameters } from '../routing';
import { useLoad } from '../ui/loading';
import { DocumentLink, Heading, Select } from '../ui/parts';
import { PagedTable } from '../ui/table';

function kindOf(document: Document): VNode {
  const other = document.credits ?? document.replaces;
  return (
    <>
      {kindName(document)} <span class="quiet">{other && `${document.credits ? 'for' : 'replaces'} ${other}`}</span>
    </>
  );
}

function Filters({ period = '', company = '' }: Parameters): VNode {
  const companies = useLoad(api.companies).value?.map(({ id, name }) => [id, name] as const) ?? [];
  const open = (event: Event & { currentTarget: HTMLFormElement }): void => {
    event.preventDefault();
    location.hash = href('document', { id: (new FormData(event.currentTarget).get('number') as string).trim() });
  };
  return (
    <>
      <form onSubmit={open}>
        <input name="number" aria-label="Open a number" placeholder="Open a number" required autocomplete="off" />
      </form>
      <Select
        label="Company"
        options={[['', 'All companies'], ...companies]}
        value={company}
        onChoose={(id) => setParameters({ company: id })}
      />
      <input
        aria-label="Period"
        placeholder="Period, YYYY-MM"
        size={14}
        defaultValue={period}
        onInput={({ currentTarget: { value } }) => /^(\d{4}-\d\d)?$/.test(value) && setParameters({ period: value })}
      />
    </>
  );
}

export function DocumentsView({ period, company }: Parameters): VNode {
  return (
    <>
      <Heading title="Documents" note="In the order issued." tools={<Filters period={period} company={company} />} />
      <div class="panel">
        <PagedTable
          label="Documents"
          load={api.documents}
          filter={{ period, company }}
          empty={`No ${(period ?? company) ? 'such ' : ''}document has been issued.`}

          columns={[
            ['Number', ({ number }) => <DocumentLink number={number} />],
            ['Kind', kindOf],
            ['Period', 'period'],
            ['Customer', customerOf, 'prose'],
            ['Contract', 'contract'],
            ['Issued', 'issuedOn'],
            ['Net', 'net', 'number'],
            ['VAT', 'vat', 'number'],
            ['Total, SEK', 'total', 'number'],
          ]}
        />
      </div>
    </>
  );
}
