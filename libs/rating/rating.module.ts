import { Module } from '@nestjs/common';
import { ListPeaksHandler } from './list-peaks';

@Module({ providers: [ListPeaksHandler] })
export class RatingModule {}
