import type { VNode } from 'preact';
import type { Document } from '#invoicing/rules';
import { api } from '../api';
import { customerOf, figure, kindName } from '../format';
import { amend, href, type Parameters } from '../routing';
import { useLoad } from '../ui/loading';
import { DocumentLink, Heading } from '../ui/parts';
import { Pages, Table } from '../ui/table';

function kindOf(document: Document): VNode {
  const other = document.credits ?? document.replaces;
  return (
    <>
      {kindName(document)} <span class="quiet">{other && `${document.credits ? 'for' : 'replaces'} ${other}`}</span>
    </>
  );
}

function Filters({ period = '', company = '' }: Parameters): VNode {
  const companies = useLoad(api.companies).value ?? [];
  const open = (event: Event & { currentTarget: HTMLFormElement }): void => {
    event.preventDefault();
    location.hash = href('document', { id: (new FormData(event.currentTarget).get('number') as string).trim() });
  };
  return (
    <>
      <form onSubmit={open}>
        <input name="number" aria-label="Open a number" placeholder="Open a number" required autocomplete="off" />
      </form>
      <select
        aria-label="Company"
        value={company}
        onChange={({ currentTarget }) => amend({ company: currentTarget.value })}
      >
        <option value="">All companies</option>
        {companies.map(({ id, name }) => (
          <option value={id}>{name}</option>
        ))}
      </select>
      <input
        aria-label="Period"
        placeholder="Period, YYYY-MM"
        size={14}
        defaultValue={period}
        onInput={({ currentTarget: { value } }) => /^(\d{4}-\d\d)?$/.test(value) && amend({ period: value })}
      />
    </>
  );
}

export function DocumentsView({ period, company }: Parameters): VNode {
  return (
    <>
      <Heading title="Documents" note="In the order issued." tools={<Filters period={period} company={company} />} />
      <div class="panel">
        <Pages
          load={api.documents}
          filter={{ period, company }}
          empty={`No ${(period ?? company) ? 'such ' : ''}document has been issued.`}
        >
          {(documents) => (
            <Table
              label="Documents"
              rows={documents}
              columns={[
                ['Number', ({ number }) => <DocumentLink number={number} />],
                ['Kind', kindOf],
                ['Period', (document) => document.period],
                ['Customer', customerOf, 'prose'],
                ['Contract', ({ contract }) => contract],
                ['Issued', ({ issuedOn }) => issuedOn],
                ['Net', ({ net }) => figure(net), 'number'],
                ['VAT', ({ vat }) => figure(vat), 'number'],
                ['Total, SEK', ({ total }) => figure(total), 'number'],
              ]}
            />
          )}
        </Pages>
      </div>
    </>
  );
}
