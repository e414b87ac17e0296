import { DATE_TIME_EXPECTED } from "../xml/date-time.ts";
import { ANY_TEXT, matching, note, oneOf, requiredNote, Shape, textUpTo, type ValueType } from "../xml/shape.ts";

// The structure of Enedis's schema 2.3.2, with the lists of codes from the annexes of its guide.

const DATE_TIME: ValueType = { ...ANY_TEXT, expected: DATE_TIME_EXPECTED };
const WHOLE_KWH = matching(/^[+-]?\d{1,15}$/, "a whole number of up to 15 digits");
const INDEX_NATURE = oneOf("REEL", "ESTIME", "AUTO-RELEVE");
const RECTIFICATION_REASON = oneOf(
  ...["CONC_RLV", "DYSF_CPT", "DYSF_TO", "CORR_IDX", "FRAUDE_C5", "FRAUDE_P4", "CORR_CTRC5", "CORR_CTRP4"],
);
const READING_REASON = oneOf("CYCL", "MES", "CFNS", "CFNE", "RES", "MCT", "MCF", "FIAB", "RECT", "CMAT", "AUTRE");

/** A supplier may name its own time classes, but a distributor has these. */
export const DISTRIBUTOR_CLASS = oneOf("BASE", "HP", "HC", "HPH", "HCH", "HPB", "HCB");

export const FLOW = new Shape({ En_Tete_Flux: { required: true }, PRM: { repeats: true } });

export const HEADER = new Shape({
  Identifiant_Flux: { required: true, type: oneOf("R15") },
  Libelle_Flux: requiredNote(textUpTo(250)),
  Version_XSD: requiredNote(textUpTo(10)),
  Identifiant_Emetteur: requiredNote(textUpTo(20)),
  Identifiant_Destinataire: requiredNote(textUpTo(20)),
  Date_Creation: { required: true, type: DATE_TIME },
  Nature_Contrat: requiredNote(ANY_TEXT),
  Identifiant_Contrat: note(textUpTo(20)),
  Instance_GRD: note(ANY_TEXT),
});

export const POINT = new Shape({
  Id_PRM: { required: true, type: ANY_TEXT },
  Type_Injection: note(textUpTo(20)),
  Donnees_Releve: { required: true, repeats: true },
});

export const READING = new Shape({
  Id_Releve: { required: true, type: textUpTo(60) },
  Date_Releve: { required: true, type: DATE_TIME },
  Ref_Situation_Contractuelle: note(textUpTo(20)),
  Num_Sequence: note(matching(/^[+-]?\d{1,20}$/, "a whole number")),
  Id_Structure_Horosaisonniere: note(oneOf("0", "1", "2", "4", "6")),
  Libelle_Structure_Horosaisonniere: note(textUpTo(250)),
  Id_Calendrier_Distributeur: note(textUpTo(20)),
  Libelle_Calendrier_Distributeur: note(textUpTo(250)),
  Id_Calendrier: note(textUpTo(20)),
  Libelle_Calendrier: note(textUpTo(250)),
  Type_Client: note(oneOf("0", "1")),
  Niveau_Ouverture_Services: requiredNote(oneOf("0", "1", "2")),
  Type_Compteur: requiredNote(oneOf("CCB", "CEB", "CFB", "PSC")),
  Autoconsommation_Collective: note(oneOf("0", "1", "2")),
  Statut_Releve: { required: true, type: oneOf("INITIAL", "RECTIFICATIF", "ANNULE") },
  Nature_Consommation: { type: oneOf("REEL", "ESTIME", "REGULARISE") },
  Origine_Evenement: note(oneOf("0", "1")),
  Motif_Releve: requiredNote(READING_REASON),
  Nature_Index: note(INDEX_NATURE),
  Motif_Rectif: note(RECTIFICATION_REASON),
  Id_Releve_Precedent: note(textUpTo(60)),
  Date_Releve_Precedent: { type: DATE_TIME },
  Motif_Releve_Precedent: note(READING_REASON),
  Nature_Index_Precedent: note(INDEX_NATURE),
  Id_Affaire: note(ANY_TEXT),
  Ref_Demandeur: note(textUpTo(255)),
  Ref_Regroupement_Demandeur: note(textUpTo(255)),
  Date_Theorique_Prochaine_Releve: note(matching(/^\d{4}-\d\d-\d\d(Z|[+-]\d\d:\d\d)?$/, "a date such as 2024-10-01")),
  Classe_Temporelle_Distributeur: { repeats: true },
  Classe_Temporelle: { repeats: true },
});

/** A block of either grid. */
export const REGISTER = new Shape({
  Id_Classe_Temporelle: { required: true, type: textUpTo(20) },
  Libelle_Classe_Temporelle: requiredNote(textUpTo(250)),
  Rang_Cadran: note(matching(/^0*(1?\d|20)$/, "0 to 20")),
  Classe_Mesure: { required: true, type: oneOf("1", "2", "3", "4", "5", "6") },
  Unite_Mesure: { required: true, type: matching(/^kWh$/i, "kWh") },
  Sens_Mesure: { required: true, type: oneOf("0", "1") },
  Valeur: { required: true, type: WHOLE_KWH },
  Valeur_Precedent: { type: WHOLE_KWH },
  Nb_Chiffres_Cadran: { type: matching(/^0*(\d|1[0-5])$/, "0 to 15") },
  Indicateur_Passage_A_Zero: { type: oneOf("0", "1") },
  Coefficient_Lecture: { type: matching(/^\+?(\d{1,15}(\.\d{0,15})?|\.\d{1,15})$/, "a decimal such as 1.0") },
  Num_Serie: note(textUpTo(20)),
});
