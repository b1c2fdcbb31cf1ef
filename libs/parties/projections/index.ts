export { companiesProjection, loadDescribedCompanies } from './companies.projection';
export { customersProjection, isCustomerNamed, loadCustomers, loadRecipients } from './customers.projection';
