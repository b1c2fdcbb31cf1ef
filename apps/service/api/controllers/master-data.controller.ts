import { Controller, Get, Post } from '@nestjs/common';
import { z } from 'zod';
import { type Caller, id, pageOf } from '#basics';
import {
  fileOptionsSchema,
  importedSchema,
  ImportInstallations,
  ImportOutages,
  ImportPoints,
  installationInputSchema,
  listedInstallationSchema,
  listedOutageSchema,
  listedPointSchema,
  ListInstallations,
  ListOutages,
  ListPoints,
  type MasterDataFile,
  outageInputSchema,
  outagesImportedSchema,
  pointInputSchema,
} from '#master-data';
import { ListUnknownMeters, unknownMeterSchema } from '#metering';
import { page, TABLES } from '../fields';
import { Actor, ApiController, type Bytes, Input, KeptBy, Returns, Role, Summary, Upload } from '../route';

/** A large body waits on disk, not in memory. */
const MAX_MIB = 512;

type Options = z.infer<typeof fileOptionsSchema>;
const fileOf = (bytes: Bytes, options: Options): MasterDataFile => ({ source: { name: 'request', bytes }, options });

const points = z.object({ point: id.optional(), gridArea: id.optional(), ...page });
const installations = z.object({ point: id.optional(), meter: id.optional(), ...page });
const outages = z.object({ point: id.optional(), id: id.optional(), ...page });
const paging = z.object(page);

@Controller('v1')
@Role('read')
export class MasterDataController extends ApiController {
  @Post('points')
  @Role('operate')
  @Summary('Add or amend metering points by id, all or none')
  @Returns(importedSchema, 'points import')
  importPoints(
    @Input(fileOptionsSchema.omit({ timeZone: true, dateOrder: true })) options: Options,
    @Upload(MAX_MIB, { 'application/json': z.array(pointInputSchema), ...TABLES }) body: Bytes,
    @Actor() caller: Caller,
  ) {
    return this.commands.execute(new ImportPoints(fileOf(body, options), caller));
  }

  @Get('points')
  @KeptBy('point')
  @Summary('List the registered metering points by id')
  @Returns(pageOf(listedPointSchema), 'points list')
  listPoints(@Input(points) filter: z.infer<typeof points>) {
    return this.queries.execute(new ListPoints(filter));
  }

  @Post('installations')
  @Role('operate')
  @Summary("Add or amend meters' installations by id, all or none")
  @Returns(importedSchema, 'meters import')
  importInstallations(
    @Input(fileOptionsSchema) options: Options,
    @Upload(MAX_MIB, { 'application/json': z.array(installationInputSchema), ...TABLES }) body: Bytes,
    @Actor() caller: Caller,
  ) {
    return this.commands.execute(new ImportInstallations(fileOf(body, options), caller));
  }

  @Get('installations')
  @KeptBy('point')
  @Summary("List meters' installations by id")
  @Returns(pageOf(listedInstallationSchema), 'meters list')
  listInstallations(@Input(installations) filter: z.infer<typeof installations>) {
    return this.queries.execute(new ListInstallations(filter));
  }

  @Get('unknown-meters')
  @Summary('List the meters with readings that no installation covers')
  @Returns(pageOf(unknownMeterSchema), 'meters unknown')
  listUnknownMeters(@Input(paging) wanted: z.infer<typeof paging>) {
    return this.queries.execute(new ListUnknownMeters(wanted));
  }

  @Post('outages')
  @Role('operate')
  @Summary('Add or amend outages by id, all or none, and work out their compensation')
  @Returns(outagesImportedSchema, 'outages import')
  importOutages(
    @Input(fileOptionsSchema) options: Options,
    @Upload(MAX_MIB, { 'application/json': z.array(outageInputSchema), ...TABLES }) body: Bytes,
    @Actor() caller: Caller,
  ) {
    return this.commands.execute(new ImportOutages(fileOf(body, options), caller));
  }

  @Get('outages')
  @KeptBy('point')
  @Summary('List outages by id, with an item for each point')
  @Returns(pageOf(listedOutageSchema), 'outages list')
  listOutages(@Input(outages) filter: z.infer<typeof outages>) {
    return this.queries.execute(new ListOutages(filter));
  }
}
