export {
  COMPANIES_STREAM,
  type Company,
  CompanyDescribed,
  type CompanyInput,
  companyLacks,
  companySchema,
  customerLacks,
  DEFAULT_DAYS_TO_PAY,
  doubtsAbout,
  partyOf,
} from './company';
export { CustomerDescribed, CustomerErased, customerStream, isCustomerStream } from './events';
export { ERASED, type Party, partySchema, updated } from './party';
