import type { Command } from '@nestjs/cqrs';
import { ArchiveModule } from '#archive';
import { ContractsModule } from '#contracts';
import { type Elnota, startElnota } from '#elnota';
import type { Store } from '#event-store';
import { ExportsModule } from '#exports';
import { InvoicingModule } from '#invoicing';
import { MasterDataModule } from '#master-data';
import { MeteringModule } from '#metering';
import { TariffsModule } from '#tariffs';
import { CutOff, meddled, type Write } from '../support/meddled';
import type { Dice } from './dice';

export const MODULES = [
  MeteringModule,
  MasterDataModule,
  TariffsModule,
  ContractsModule,
  InvoicingModule,
  ArchiveModule,
  ExportsModule,
];

/** A process that ends before, during or after random writes, and that a rival gets ahead of at others. */
export class Machine {
  cuts = 0;
  races = 0;
  private process?: Elnota;

  constructor(
    private readonly store: Store,
    private readonly dice: Dice,
    private readonly rival: () => Promise<unknown>,
  ) {}

  /** False if the process ended on the way. The next command then gets a new one. */
  async attempt(command: Command<unknown>): Promise<boolean> {
    const process = (this.process ??= await this.start());
    try {
      await process.commands.execute(command);
      return true;
    } catch (error) {
      if (!(error instanceof CutOff)) throw error;
      this.cuts++;
      this.process = undefined;
      await process.close();
      return false;
    }
  }

  /** As a person or a broker does: again until it is known to be done. */
  async insist(command: Command<unknown>): Promise<void> {
    while (!(await this.attempt(command)));
  }

  private start(): Promise<Elnota> {
    let hasEnded = false;
    const meddle = async (write: Write) => {
      if (hasEnded) throw new CutOff();
      if (this.dice.chance(0.08)) {
        this.races++;
        await this.rival();
      }
      if (!this.dice.chance(0.08)) return write.whole();
      hasEnded = true;
      await this.dice.pick([() => undefined, () => write.part(), () => write.whole()])();
      throw new CutOff();
    };
    return startElnota(meddled(this.store, meddle), MODULES);
  }
}
