export * from './rules';
export { companiesProjection, type DescribedCompanies, loadDescribedCompanies } from './companies.projection';
export { customersProjection, type CustomerVersion, isCustomerNamed, loadCustomers } from './customers.projection';
