// Microsoft's paid products, with their SKU part numbers and the other names that they have been sold under.
// Variants without Teams, and those for the EEA, government, schools and charities, need no entry: products.ts folds them.

export interface PaidProduct {
  name: string;
  starterKey?: string;
  skus: string[];
  otherNames: string[];
}

const keyed = (starterKey: string | undefined, name: string, skus: string, ...otherNames: string[]): PaidProduct => ({
  name,
  starterKey,
  skus: skus.split(' '),
  otherNames,
});
const unkeyed = (name: string, skus: string, ...otherNames: string[]): PaidProduct =>
  keyed(undefined, name, skus, ...otherNames);

// biome-ignore format: a table, with one product on each line
export const PAID_PRODUCTS: PaidProduct[] = [
  keyed('microsoft-365-business-basic', 'Microsoft 365 Business Basic', 'O365_BUSINESS_ESSENTIALS SMB_BUSINESS_ESSENTIALS', 'Office 365 Business Essentials'),
  keyed('microsoft-365-business-standard', 'Microsoft 365 Business Standard', 'O365_BUSINESS_PREMIUM SMB_BUSINESS_PREMIUM', 'Office 365 Business Premium'),
  keyed('microsoft-365-business-premium', 'Microsoft 365 Business Premium', 'SPB Office_365_w/o_Teams_Bundle_Business_Premium', 'Microsoft 365 Business'),
  keyed('microsoft-365-apps-for-business', 'Microsoft 365 Apps for business', 'O365_BUSINESS SMB_BUSINESS', 'Office 365 Business'),
  keyed('microsoft-365-apps-for-enterprise', 'Microsoft 365 Apps for enterprise', 'OFFICESUBSCRIPTION', 'Office 365 ProPlus'),
  keyed('microsoft-365-e3', 'Microsoft 365 E3', 'SPE_E3 O365_w/o_Teams_Bundle_M3'),
  keyed('microsoft-365-e5', 'Microsoft 365 E5', 'SPE_E5 SPE_E5_NOPSTNCONF SPE_E5_CALLINGMINUTES O365_w/o_Teams_Bundle_M5'),
  keyed('microsoft-365-f1', 'Microsoft 365 F1', 'M365_F1 M365_F1_COMM'),
  keyed('microsoft-365-f3', 'Microsoft 365 F3', 'SPE_F1'),
  keyed('office-365-e1', 'Office 365 E1', 'STANDARDPACK Office_365_w/o_Teams_Bundle_E1', 'Office 365 Enterprise E1'),
  keyed('office-365-e3', 'Office 365 E3', 'ENTERPRISEPACK O365_w/o_Teams_Bundle_E3', 'Office 365 Enterprise E3'),
  keyed('office-365-e5', 'Office 365 E5', 'ENTERPRISEPREMIUM ENTERPRISEPREMIUM_NOPSTNCONF Office_365_w/o_Teams_Bundle_E5', 'Office 365 Enterprise E5'),
  keyed('office-365-f3', 'Office 365 F3', 'DESKLESSPACK', 'Office 365 F1', 'Office 365 Enterprise K1'),
  keyed('exchange-online-plan-1', 'Exchange Online (Plan 1)', 'EXCHANGESTANDARD'),
  keyed('exchange-online-plan-2', 'Exchange Online (Plan 2)', 'EXCHANGEENTERPRISE'),
  keyed('microsoft-copilot', 'Microsoft Copilot', 'Microsoft_365_Copilot M365_Copilot MICROSOFT_365_COPILOT_FOR_BUSINESS', 'Copilot for Microsoft 365', 'Microsoft Copilot for Microsoft 365', 'Microsoft 365 Copilot Business'),
  keyed('microsoft-teams', 'Microsoft Teams', 'Microsoft_Teams_Enterprise_New Microsoft_Teams_EEA_New TEAMS_ESSENTIALS_AAD Teams_Ess', 'Microsoft Teams Enterprise', 'Microsoft Teams Essentials', 'Microsoft Teams Essentials (AAD Identity)'),
  keyed('microsoft-power-bi', 'Microsoft Power BI', 'POWER_BI_PRO POWER_BI_PRO_CE POWER_BI_PRO_DEPT PBI_PREMIUM_PER_USER', 'Power BI Pro', 'Power BI Premium Per User'),
  keyed('microsoft-visio', 'Microsoft Visio', 'VISIOCLIENT VISIOONLINE_PLAN1 VISIO_PLAN1_DEPT VISIO_PLAN2_DEPT', 'Visio Plan 1', 'Visio Plan 2', 'Visio Online Plan 1', 'Visio Online Plan 2'),
  keyed('microsoft-project', 'Microsoft Project', 'PROJECTPROFESSIONAL PROJECTPREMIUM PROJECTESSENTIALS PROJECT_PLAN3_DEPT', 'Project Plan 3', 'Project Plan 5', 'Planner and Project Plan 3', 'Planner and Project Plan 5', 'Project Online Professional', 'Project Online Premium', 'Project Online Essentials'),
  keyed('microsoft-planner', 'Microsoft Planner', 'PROJECT_P1 PROJECT_PLAN1_DEPT', 'Project Plan 1', 'Planner Plan 1'),
  keyed('microsoft-sharepoint', 'Microsoft SharePoint', 'SHAREPOINTSTANDARD SHAREPOINTENTERPRISE', 'SharePoint Online (Plan 1)', 'SharePoint Online (Plan 2)', 'SharePoint (Plan 1)', 'SharePoint (Plan 2)'),
  keyed('microsoft-onedrive', 'Microsoft OneDrive', 'WACONEDRIVESTANDARD WACONEDRIVEENTERPRISE', 'OneDrive for Business (Plan 1)', 'OneDrive for Business (Plan 2)'),
  keyed('microsoft-power-apps', 'Microsoft Power Apps', 'POWERAPPS_PER_USER', 'Power Apps Premium', 'Power Apps per user plan'),
  keyed('microsoft-power-automate', 'Microsoft Power Automate', 'FLOW_PER_USER POWERAUTOMATE_ATTENDED_RPA', 'Power Automate Premium', 'Power Automate per user plan'),
  keyed('microsoft-intune', 'Microsoft Intune', 'INTUNE_A', 'Intune', 'Microsoft Intune Plan 1'),
  keyed('microsoft-business-central', 'Microsoft Business Central', 'DYN365_BUSCENTRAL_ESSENTIAL DYN365_BUSCENTRAL_PREMIUM DYN365_BUSCENTRAL_TEAM_MEMBER', 'Dynamics 365 Business Central Essentials', 'Dynamics 365 Business Central Premium', 'Dynamics 365 Business Central Team Members'),
  keyed('microsoft-dynamics-365', 'Microsoft Dynamics 365', 'DYN365_ENTERPRISE_SALES D365_SALES_PRO DYN365_ENTERPRISE_CUSTOMER_SERVICE DYN365_TEAM_MEMBERS', 'Dynamics 365 Sales Enterprise', 'Dynamics 365 Sales Enterprise Edition', 'Dynamics 365 Sales Professional', 'Dynamics 365 Customer Service Enterprise', 'Dynamics 365 Team Members'),
  unkeyed('Enterprise Mobility + Security E3', 'EMS'),
  unkeyed('Enterprise Mobility + Security E5', 'EMSPREMIUM'),
  unkeyed('Microsoft Entra ID P1', 'AAD_PREMIUM', 'Azure Active Directory Premium P1'),
  unkeyed('Microsoft Entra ID P2', 'AAD_PREMIUM_P2', 'Azure Active Directory Premium P2'),
  unkeyed('Microsoft Defender for Office 365 (Plan 1)', 'ATP_ENTERPRISE', 'Office 365 Advanced Threat Protection (Plan 1)'),
  unkeyed('Microsoft Defender for Office 365 (Plan 2)', 'THREAT_INTELLIGENCE', 'Office 365 Advanced Threat Protection (Plan 2)'),
  unkeyed('Microsoft Defender for Business', 'MDE_SMB'),
  unkeyed('Microsoft Defender for Endpoint P1', 'DEFENDER_ENDPOINT_P1'),
  unkeyed('Microsoft Defender for Endpoint P2', 'WIN_DEF_ATP MDATP_XPLAT', 'Microsoft Defender for Endpoint'),
  unkeyed('Microsoft Defender for Identity', 'ATA'),
  unkeyed('Microsoft Defender for Cloud Apps', 'ADALLOM_STANDALONE', 'Microsoft Cloud App Security'),
  unkeyed('Microsoft 365 E5 Security', 'IDENTITY_THREAT_PROTECTION'),
  unkeyed('Microsoft 365 E5 Compliance', 'INFORMATION_PROTECTION_COMPLIANCE'),
  unkeyed('Microsoft 365 A3', 'M365EDU_A3'),
  unkeyed('Microsoft 365 A5', 'M365EDU_A5'),
  unkeyed('Azure Information Protection Premium P1', 'RIGHTSMANAGEMENT', 'Azure Information Protection Plan 1'),
  unkeyed('Exchange Online Kiosk', 'EXCHANGEDESKLESS'),
  unkeyed('Exchange Online Archiving', 'EXCHANGEARCHIVE_ADDON', 'Exchange Online Archiving for Exchange Online'),
  unkeyed('Microsoft Teams Phone Standard', 'MCOEV', 'Microsoft 365 Phone System'),
  unkeyed('Microsoft Teams Premium', 'Microsoft_Teams_Premium', 'Teams Premium'),
  unkeyed('Microsoft Teams Domestic Calling Plan', 'MCOPSTN1', 'Microsoft 365 Domestic Calling Plan'),
  unkeyed('Microsoft Teams Domestic and International Calling Plan', 'MCOPSTN2', 'Microsoft 365 Domestic and International Calling Plan'),
  unkeyed('Microsoft 365 Audio Conferencing', 'MCOMEETADV'),
  unkeyed('Windows Enterprise E3', 'WIN10_VDA_E3 WIN10_PRO_ENT_SUB', 'Windows 10/11 Enterprise E3', 'Windows 10 Enterprise E3'),
  unkeyed('Windows Enterprise E5', 'WIN10_VDA_E5', 'Windows 10/11 Enterprise E5', 'Windows 10 Enterprise E5'),
];
