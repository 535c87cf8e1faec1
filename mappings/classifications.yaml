# yaml-language-server: $schema=schemas/classifications.json
# Purview classifications. Every rule whose conditions all hold applies. These rules also apply where there is no
# classifications.yaml. A file of your own replaces them all, and an empty one classifies nothing.
#
# By LF-tag, or by a parameter of the Glue column:
# - { tag: "pii=email", classification: MICROSOFT.PERSONAL.EMAIL }
# - { parameter: "sensitivity=restricted", classification: ACME.RESTRICTED }

# By name and type. A name must end in the telling word, so email_opt_in and phone_type are no hits.
# Purview has no general type for phones, passports, licences or bank accounts, so those of the US stand in.
- classification: MICROSOFT.PERSONAL.EMAIL
  column:
    [
      email,
      "*_email",
      e_mail,
      "*_e_mail",
      email_address,
      "*_email_address",
      email_addr,
      "*_email_addr",
      emailaddress,
      email_1,
      email_2,
      email1,
      email2,
    ]
  type: string
  except:
    &no-values [
      "is_*",
      "has_*",
      "*_is_*",
      "*_has_*",
      "can_*",
      "no_*",
      "num_*",
      "send_*",
      "use_*",
      "allow_*",
      "notify_*",
      "valid_*",
      "*contact_by_*",
      "*notify_by_*",
      "*send_by_*",
      "*_via_*",
      "*opt_in*",
      "*opt_out*",
      "*optin_*",
      "*consent*",
      "*hash*",
      "*masked*",
      "*encrypted*",
      "*redacted*",
      "*sha256*",
      "*md5*",
      "*last4*",
      "*last_4*",
    ]
- classification: MICROSOFT.PERSONAL.NAME
  column:
    [
      first_name,
      "*_first_name",
      last_name,
      "*_last_name",
      middle_name,
      "*_middle_name",
      given_name,
      "*_given_name",
      maiden_name,
      "*_maiden_name",
      firstname,
      "*_firstname",
      lastname,
      "*_lastname",
      surname,
      "*_surname",
      full_name,
      patient_name,
      person_name,
      employee_name,
      cardholder_name,
      customer_full_name,
    ]
  type: string
  except: *no-values
- classification: MICROSOFT.PERSONAL.US.PHONE_NUMBER
  column:
    [
      phone,
      "*_phone",
      phone_number,
      "*_phone_number",
      phone_no,
      "*_phone_no",
      telephone,
      "*_telephone",
      mobile_number,
      "*_mobile_number",
      phonenumber,
    ]
  type: [string, bigint]
  except: *no-values
- classification: MICROSOFT.PERSONAL.DATE_OF_BIRTH
  column:
    [
      date_of_birth,
      "*_date_of_birth",
      birth_date,
      "*_birth_date",
      birthdate,
      "*_birthdate",
      dob,
      "*_dob",
      dateofbirth,
      birthday,
    ]
  type: [string, date, "timestamp*"]
  except: *no-values
- classification: MICROSOFT.PERSONAL.PHYSICALADDRESS
  column:
    [
      street_address,
      "*_street_address",
      home_address,
      "*_home_address",
      mailing_address,
      "*_mailing_address",
      billing_address,
      "*_billing_address",
      shipping_address,
      "*_shipping_address",
      address_line_1,
      "*_address_line_1",
      address_line1,
      "*_address_line1",
    ]
  type: [string, "struct<*"]
  except: *no-values
- classification: MICROSOFT.PERSONAL.IPADDRESS
  column:
    [
      ip_address,
      "*_ip_address",
      ip_addr,
      "*_ip_addr",
      client_ip,
      "*_client_ip",
      source_ip,
      "*_source_ip",
      remote_ip,
      "*_remote_ip",
      ip,
      ipaddress,
      sourceipaddress,
    ]
  type: string
  except: *no-values
- classification: MICROSOFT.PERSONAL.ETHNIC_GROUP
  column: [ethnicity, "*_ethnicity", ethnic_group, "*_ethnic_group"]
  type: string
  except: *no-values
- classification: MICROSOFT.GOVERNMENT.US.SOCIAL_SECURITY_NUMBER
  column: [ssn, "*_ssn", social_security_number, "*_social_security_number"]
  type: [string, int, bigint]
  except: *no-values
- classification: MICROSOFT.GOVERNMENT.US.INDIVIDUAL_TAXPAYER_IDENTIFICATION_NUMBER
  column: [itin, itin_number]
  type: [string, bigint]
  except: *no-values
- classification: MICROSOFT.GOVERNMENT.US.PASSPORT_NUMBER
  column: [passport_number, "*_passport_number", passport_no, "*_passport_no"]
  type: [string, bigint]
  except: *no-values
- classification: MICROSOFT.GOVERNMENT.US.DRIVERS_LICENSE_NUMBER
  column:
    [
      drivers_license,
      "*_drivers_license",
      drivers_license_number,
      "*_drivers_license_number",
      driver_license_number,
      "*_driver_license_number",
    ]
  type: [string, bigint]
  except: *no-values
- classification: MICROSOFT.GOVERNMENT.UK.NATIONAL_INSURANCE_NUMBER
  column: [national_insurance_number, "*_national_insurance_number"]
  type: string
  except: *no-values
- classification: MICROSOFT.FINANCIAL.CREDIT_CARD_NUMBER
  column:
    [
      card_number,
      cc_number,
      credit_card,
      "*_credit_card",
      credit_card_number,
      "*_credit_card_number",
      debit_card_number,
      "*_debit_card_number",
    ]
  type: [string, bigint]
  except: *no-values
- classification: MICROSOFT.FINANCIAL.US.BANK_ACCOUNT_NUMBER
  column: [bank_account_number, "*_bank_account_number", bank_account_no, "*_bank_account_no"]
  type: [string, bigint]
  except: *no-values
- classification: MICROSOFT.FINANCIAL.US.ABA_ROUTING_NUMBER
  column: [routing_number, aba_number, aba_routing_number, bank_routing_number]
  type: [string, int, bigint]
  except: *no-values
- classification: MICROSOFT.FINANCIAL.INTERNATIONAL.BANK_ACCOUNT_NUMBER
  column: [iban, "*_iban"]
  type: string
  except: *no-values
- classification: MICROSOFT.GOVERNMENT.UK.NATIONAL_HEALTH_SERVICE_NUMBER
  column: [nhs_number, "*_nhs_number"]
  type: [string, bigint]
  except: *no-values
- classification: MICROSOFT.GOVERNMENT.US.DRUG_ENFORCEMENT_AGENCY_NUMBER
  column: [dea_number, "*_dea_number"]
  type: string
  except: *no-values
- classification: UNGLUE.HEALTH.MEDICAL_RECORD_NUMBER
  column: [mrn, patient_mrn, medical_record_number, "*_medical_record_number"]
  type: [string, int, bigint]
  except: *no-values
- classification: UNGLUE.HEALTH.PATIENT_ID
  column: [patient_id, patient_number]
  type: [string, int, bigint]
  except: *no-values
- classification: UNGLUE.HEALTH.INSURANCE_NUMBER
  column:
    [
      medicare_number,
      "*_medicare_number",
      medicare_id,
      "*_medicare_id",
      medicaid_id,
      "*_medicaid_id",
      health_insurance_number,
      "*_health_insurance_number",
      health_plan_beneficiary_number,
      "*_health_plan_beneficiary_number",
    ]
  type: [string, int, bigint]
  except: *no-values
- classification: UNGLUE.HEALTH.DIAGNOSIS
  column:
    [
      diagnosis_code,
      "*_diagnosis_code",
      icd9_code,
      "*_icd9_code",
      icd10_code,
      "*_icd10_code",
      icd_code,
      "*_icd_code",
      diagnosis,
      primary_diagnosis,
    ]
  type: string
  except: *no-values
- classification: UNGLUE.HEALTH.PROVIDER_ID
  column: [npi, npi_number, provider_npi]
  type: [string, int, bigint]
  except: *no-values

# By the type that a sensitive-data step of a Glue job detects.
- { sensitive: EMAIL, classification: MICROSOFT.PERSONAL.EMAIL }
- { sensitive: PERSON_NAME, classification: MICROSOFT.PERSONAL.NAME }
- { sensitive: PHONE_NUMBER, classification: MICROSOFT.PERSONAL.US.PHONE_NUMBER }
- { sensitive: IP_ADDRESS, classification: MICROSOFT.PERSONAL.IPADDRESS }
- { sensitive: CREDIT_CARD, classification: MICROSOFT.FINANCIAL.CREDIT_CARD_NUMBER }
- { sensitive: BANK_ACCOUNT, classification: MICROSOFT.FINANCIAL.US.BANK_ACCOUNT_NUMBER }
- { sensitive: USA_SSN, classification: MICROSOFT.GOVERNMENT.US.SOCIAL_SECURITY_NUMBER }
- { sensitive: USA_ITIN, classification: MICROSOFT.GOVERNMENT.US.INDIVIDUAL_TAXPAYER_IDENTIFICATION_NUMBER }
- { sensitive: USA_PASSPORT_NUMBER, classification: MICROSOFT.GOVERNMENT.US.PASSPORT_NUMBER }
- { sensitive: USA_DRIVING_LICENSE, classification: MICROSOFT.GOVERNMENT.US.DRIVERS_LICENSE_NUMBER }
- { sensitive: USA_DEA_NUMBER, classification: MICROSOFT.GOVERNMENT.US.DRUG_ENFORCEMENT_AGENCY_NUMBER }
- { sensitive: UK_DRIVING_LICENSE, classification: MICROSOFT.GOVERNMENT.UK.DRIVERS_LICENSE_NUMBER }
- { sensitive: UK_ELECTORAL_ROLL_NUMBER, classification: MICROSOFT.GOVERNMENT.UK.ELECTORAL_ROLL_NUMBER }
- {
    sensitive: UK_NATIONAL_HEALTH_SERVICE_NUMBER,
    classification: MICROSOFT.GOVERNMENT.UK.NATIONAL_HEALTH_SERVICE_NUMBER,
  }
- { sensitive: UK_NATIONAL_INSURANCE_NUMBER, classification: MICROSOFT.GOVERNMENT.UK.NATIONAL_INSURANCE_NUMBER }
- { sensitive: UK_PASSPORT_NUMBER, classification: MICROSOFT.GOVERNMENT.UK.PASSPORT_NUMBER }
- {
    sensitive: UK_UNIQUE_TAXPAYER_REFERENCE_NUMBER,
    classification: MICROSOFT.GOVERNMENT.U.K..UNIQUE.TAXPAYER.REFERENCE.NUMBER,
  }
- { sensitive: CANADA_SOCIAL_INSURANCE_NUMBER, classification: MICROSOFT.GOVERNMENT.CANADA.SOCIAL_INSURANCE_NUMBER }
- { sensitive: CANADA_DRIVING_LICENSE, classification: MICROSOFT.GOVERNMENT.CANADA.DRIVERS_LICENSE_NUMBER }
- { sensitive: CANADA_PASSPORT_NUMBER, classification: MICROSOFT.GOVERNMENT.CANADA.PASSPORT_NUMBER }
- {
    sensitive: CANADA_PERSONAL_HEALTH_NUMBER,
    classification: MICROSOFT.GOVERNMENT.CANADA.PERSONAL_HEALTH_IDENTIFICATION_NUMBER,
  }
- { sensitive: AUSTRALIA_TAX_FILE_NUMBER, classification: MICROSOFT.GOVERNMENT.AUSTRALIA.TAX_FILE_NUMBER }
- { sensitive: AUSTRALIA_MEDICARE_NUMBER, classification: MICROSOFT.GOVERNMENT.AUSTRALIA.MEDICAL_ACCOUNT_NUMBER }
- { sensitive: AUSTRALIA_PASSPORT_NUMBER, classification: MICROSOFT.GOVERNMENT.AUSTRALIA.PASSPORT_NUMBER }
- { sensitive: AUSTRALIA_DRIVING_LICENSE, classification: MICROSOFT.GOVERNMENT.AUSTRALIA.DRIVERS_LICENSE_NUMBER }
- { sensitive: INDIA_AADHAAR_NUMBER, classification: MICROSOFT.GOVERNMENT.INDIA.UNIQUE_IDENTIFCATION_NUMBER }
- { sensitive: INDIA_PERMANENT_ACCOUNT_NUMBER, classification: MICROSOFT.GOVERNMENT.INDIA.PAN_INDIVIDUAL }
- { sensitive: JAPAN_BANK_ACCOUNT, classification: MICROSOFT.FINANCIAL.JAPAN.BANK_ACCOUNT_NUMBER }
- { sensitive: JAPAN_MY_NUMBER, classification: MICROSOFT.PERSONAL.JAPANESE.MY.NUMBER.PERSONAL }
- { sensitive: JAPAN_PASSPORT_NUMBER, classification: MICROSOFT.GOVERNMENT.JAPAN.PASSPORT_NUMBER }
- { sensitive: JAPAN_DRIVING_LICENSE, classification: MICROSOFT.GOVERNMENT.JAPAN.DRIVERS_LICENSE_NUMBER }
- { sensitive: CHINA_IDENTIFICATION, classification: MICROSOFT.GOVERNMENT.CHINA.RESIDENT_IDENTITY_CARD_NUMBER }
- { sensitive: BRAZIL_NATURAL_PERSON_REGISTRY_NUMBER, classification: MICROSOFT.GOVERNMENT.BRAZIL.CPF_NUMBER }
- { sensitive: FRANCE_INSEE_CODE, classification: MICROSOFT.GOVERNMENT.FRANCE.SOCIAL_SECURITY_NUMBER }
- { sensitive: FRANCE_NATIONAL_IDENTIFICATION_NUMBER, classification: MICROSOFT.GOVERNMENT.FRANCE.CNI }
- { sensitive: FRANCE_HEALTH_INSURANCE_NUMBER, classification: MICROSOFT.GOVERNMENT.FRANCE.HEALTH.INSURANCE.NUMBER }
- { sensitive: GERMANY_PERSONAL_IDENTIFICATION_NUMBER, classification: MICROSOFT.GOVERNMENT.GERMANY.ID_CARD_NUMBER }
- {
    sensitive: GERMANY_TAX_IDENTIFICATION_NUMBER,
    classification: MICROSOFT.GOVERNMENT.GERMANY.TAX.IDENTIFICATION.NUMBER,
  }
- { sensitive: ITALY_FISCAL_CODE, classification: MICROSOFT.FINANCIAL.ITALY.FISCAL.CODE }
- { sensitive: SPAIN_SSN, classification: MICROSOFT.GOVERNMENT.SPAIN.SOCIAL_SECURITY_NUMBER }
- { sensitive: NETHERLANDS_CITIZEN_SERVICE_NUMBER, classification: MICROSOFT.GOVERNMENT.NETHERLANDS.BSN_NUMBER }
- {
    sensitive: SINGAPORE_NATIONAL_REGISTRY_IDENTIFICATION_NUMBER,
    classification: MICROSOFT.GOVERNMENT.SINGAPORE.NATIONAL_REGISTRATION_IDENTITY_CARD_NUMBER,
  }
- { sensitive: USA_NATIONAL_PROVIDER_IDENTIFIER, classification: UNGLUE.HEALTH.PROVIDER_ID }
- { sensitive: USA_MEDICARE_BENEFICIARY_IDENTIFIER, classification: UNGLUE.HEALTH.INSURANCE_NUMBER }
- { sensitive: USA_HEALTH_INSURANCE_CLAIM_NUMBER, classification: UNGLUE.HEALTH.INSURANCE_NUMBER }
