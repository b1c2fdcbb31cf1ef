export * from './rules';
export { companiesProjection, type DescribedCompanies, loadDescribedCompanies } from './companies.projection';
export { customersProjection, isCustomerNamed, loadCustomers } from './customers.projection';
