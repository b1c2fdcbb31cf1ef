import type { VNode } from 'preact';
import { HOUR_MS, type Month, monthAt, monthOf, monthsBetween, type Span } from '#calendar';
import type { ListedContract } from '#contracts';
import { runsIn, stintAt, termsIn } from '#contracts/rules';
import type { ListedPoint } from '#master-data';
import { monthName, numeral } from '../../language/format';
import { t } from '../../language/language';
import { addressText, LABELS } from '../../language/names';
import { href } from '../../routing';
import { Commas, CustomerLink, Facts } from '../../ui/parts';

const kw = (value?: string): string | undefined => value && `${numeral(value)} kW`;

/** Each value that has held in these months, with the month that a later one began in. */
function overMonths(months: readonly Month[], valueIn: (month: Month) => string | undefined): string {
  return months
    .flatMap((month, index) => {
      const [value, before] = [valueIn(month), months[index - 1]];
      if (value === undefined || (before && valueIn(before) === value)) return [];
      return before ? `${value} ${t('from', 'från')} ${monthName(month)}` : value;
    })
    .join(', ');
}

/** The terms are those of the months that the curve shows. */
function contractFacts(
  contract: ListedContract,
  { first, end }: Span,
): Record<string, VNode | string | false | undefined> {
  const running = monthsBetween(monthAt(first * HOUR_MS), monthAt(end * HOUR_MS - 1)).filter((one) =>
    runsIn(contract, one),
  );
  const months = running.length > 0 ? running : [monthOf(contract.through ?? contract.from)];
  return {
    [LABELS.contract]: contract.id,
    [LABELS.customer]: <CustomerLink id={contract.customer} />,
    [LABELS.tariff]: overMonths(months, (month) => stintAt(contract, month).tariff),
    [t('Subscription', 'Abonnerad effekt')]: overMonths(months, (month) => kw(termsIn(contract, month).subscribedKw)),
    [t('In winter', 'Vintertid')]: overMonths(months, (month) => kw(termsIn(contract, month).subscribedWinterKw)),
    [LABELS.from]: contract.from,
    [LABELS.through]: contract.through,
    Status: contract.cancelled && t('Cancelled', 'Makulerat'),
  };
}

export function Terms({ point, contract, span }: { point: ListedPoint; contract?: ListedContract; span: Span }): VNode {
  const parts = point.sumOf?.map((id) => <a href={href('point', { id })}>{id}</a>);
  return (
    <Facts
      of={{
        ...(contract && contractFacts(contract, span)),
        [LABELS.point]: point.id,
        [t('Address', 'Adress')]: addressText(point),
        [t('Grid area', 'Nätområde')]: point.gridArea,
        [t('Fuse', 'Säkring')]: point.fuseA && `${numeral(point.fuseA)} A`,
        [t('Capacity', 'Kapacitet')]: kw(point.capacityKw),
        [t('Sum of', 'Summa av')]: parts && <Commas of={parts} />,
      }}
    />
  );
}
