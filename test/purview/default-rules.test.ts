import { expect, test } from "vitest";
import { parseType } from "../../src/catalog/parse-type.js";
import { loadMappings } from "../../src/config/mappings.js";
import { classifyColumn, classifySensitive, classifyTable } from "../../src/translate/classify.js";

const rules = loadMappings(undefined).classifications;
const classify = (column: string): string[] => {
  const [name = "", type = "string"] = column.split(" ");
  return classifyColumn({ name, type: parseType(type) }, undefined, rules);
};

test.each([
  ["email", "MICROSOFT.PERSONAL.EMAIL"],
  ["Customer_Email varchar(80)", "MICROSOFT.PERSONAL.EMAIL"],
  ["billing_first_name", "MICROSOFT.PERSONAL.NAME"],
  ["home_phone bigint", "MICROSOFT.PERSONAL.US.PHONE_NUMBER"],
  ["dob date", "MICROSOFT.PERSONAL.DATE_OF_BIRTH"],
  ["spouse_ssn char(9)", "MICROSOFT.GOVERNMENT.US.SOCIAL_SECURITY_NUMBER"],
  ["client_ip", "MICROSOFT.PERSONAL.IPADDRESS"],
  ["card_number", "MICROSOFT.FINANCIAL.CREDIT_CARD_NUMBER"],
  ["mrn", "UNGLUE.HEALTH.MEDICAL_RECORD_NUMBER"],
  ["primary_diagnosis_code", "UNGLUE.HEALTH.DIAGNOSIS"],
])("%s is %s", (column, classification) => {
  expect(classify(column)).toEqual([classification]);
});

test("flags, kinds, counts, digests and lookalikes are no hits", () => {
  const columns = `email_opt_in,is_email_verified,email_domain,has_email,opt_in_email,send_email,contact_by_email,hashed_email,
    email boolean,marketing_email int,voicemail,phone_type,microphone,iphone,is_phone,name,product_name,file_name,table_full_name,
    ssn_last4,masked_ssn,zip,ship,membership,adobe,address,mac_address,gift_card_number,credit_card_type,diagnosis_date date`;
  expect(columns.split(/,\s*/).filter((column) => classify(column).length > 0)).toEqual([]);
});

test("a detected type is classified, and its rule touches no table", () => {
  expect(classifySensitive("USA_SSN", rules)).toEqual(["MICROSOFT.GOVERNMENT.US.SOCIAL_SECURITY_NUMBER"]);
  expect(classifySensitive("DATE", rules)).toEqual([]);
  expect(classifyTable({ table: new Map([["zone", "raw"]]), columns: new Map(), whole: true }, rules)).toEqual([]);
});

test.each(["created_by_email", "approved_by_first_name"])("%s, which tells who did something, is a hit", (column) => {
  expect(classify(column)).toHaveLength(1);
});
