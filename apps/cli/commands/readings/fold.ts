import { FoldReadings, MeteringModule } from '#metering';
import type { Cli } from '../../cli';
import { counted } from '../../text';

export function register(cli: Cli): void {
  cli
    .command(
      'readings fold',
      'Fold streamed readings into lasting events now, as the service does after each day',
      'readings fold',
    )
    .action(() =>
      cli.show(
        MeteringModule,
        new FoldReadings(cli.caller),
        ({ streams }) => `Folded ${counted(streams, 'month')} of points' and meters' readings.`,
      ),
    );
}
