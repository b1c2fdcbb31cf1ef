export { companiesProjection, loadDescribedCompanies } from './companies.projection';
export { customersProjection, isCustomerNamed, loadCustomers } from './customers.projection';
