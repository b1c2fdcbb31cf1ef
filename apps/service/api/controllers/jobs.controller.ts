import { Controller, createParamDecorator, Get, Inject, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { text, ValidationError } from '#basics';
import { Jobs, jobSchema } from '#jobs';
import { JSON_TYPE, ownerOf } from '../long-requests';
import { PROBLEM_JSON } from '../problems';
import { ApiController, Download, Downloads, Input, KeptBy, Returns, Role, Summary } from '../route';

const ofJob = z.object({ job: text(100) });
const Owner = createParamDecorator((_, context) => ownerOf(context));

@Controller('v1/jobs')
@Role('any')
export class JobsController extends ApiController {
  @Inject() private readonly jobs!: Jobs;

  @Get(':job')
  @KeptBy()
  @Summary('Say how far a job of this token has come')
  @Returns(jobSchema)
  async show(@Input(ofJob) { job }: z.infer<typeof ofJob>, @Owner() owner: string) {
    return (await this.jobs.find(owner, job)).job;
  }

  @Get(':job/answer')
  @KeptBy()
  @Summary("Give the status and the body that a job's request would have been answered with")
  @Downloads('application/json')
  async answer(
    @Input(ofJob) { job: id }: z.infer<typeof ofJob>,
    @Owner() owner: string,
    @Res({ passthrough: true }) reply: FastifyReply,
  ) {
    const { job, outcome } = await this.jobs.find(owner, id);
    if (!outcome) throw new ValidationError('nothing-to-do', `the job has no answer, since it is ${job.state}`);
    reply.status(outcome.status);
    return new Download(job.state === 'done' ? JSON_TYPE : PROBLEM_JSON, undefined, outcome.text);
  }
}
