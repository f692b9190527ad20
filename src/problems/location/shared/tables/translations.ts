import { nameKey } from "../../../../io/table/header.js";

const listed = (...lines: string[]): string[] => lines.flatMap((line) => line.split(", "));

/** Names of columns in other languages than English, tried only where no English one is found. */
export const translatedNames = {
  latitude: listed("breite, breitengrad, latitud, latitudine, breedtegraad, широта, 緯度, 纬度, 위도"),
  longitude: listed("länge, längengrad, longitud, longitudine, lengtegraad, долгота, 経度, 经度, 경도"),
  from: listed("von, kunde, origine, départ, origen, origem, desde, cliente, van, klant, откуда, 起点"),
  to: listed("nach, ziel, standort, lager, vers, arrivée, destino, destinazione, hasta, naar, куда, 终点"),
  distance: listed("entfernung, distanz, fahrzeit, distancia, distanza, afstand, расстояние, 距離, 距离"),
  demand: listed(
    "bedarf, nachfrage, menge, gewicht, einwohner, demande, besoin, quantité, poids, habitants, demanda, cantidad",
    "quantidade, población, população, peso, domanda, quantità, popolazione, vraag, inwoners, popyt, zapotrzebowanie",
    "poptávka, efterfrågan, efterspørgsel, etterspørsel, kysyntä, talep, спрос, потребность, 需要, 需要量, 需求, 需求量, 수요",
  ),
  capacity: listed(
    "kapazität, kapazitaet, angebot, capacité, offre, capacidad, capacidade, oferta, capacità, offerta, capaciteit",
    "aanbod, pojemność, podaż, kapacita, kapacitet, kapasitet, kapasite, мощность, запасы, 容量, 供給量, 供应量, 용량",
  ),
  openingCost: listed(
    "fixkosten, kosten, coût fixe, coûts fixes, coût, costo fijo, coste fijo, costo, coste, custo fixo, custo",
    "costo fisso, costi fissi, vaste kosten, koszt stały, 固定費, 固定成本",
  ),
} as const;

/** What is compared of such a name, whose accents are often left off. */
function plainKey(name: string | number): string {
  return nameKey(String(name).normalize("NFD").replace(/\p{M}/gu, ""));
}

const roles = new Map(
  Object.entries(translatedNames).flatMap(([role, names]) => names.map((name) => [plainKey(name), role])),
);

/** The kind of column that a name in another language stands for. */
export function translatedRole(name: string | number): keyof typeof translatedNames | undefined {
  return roles.get(plainKey(name)) as keyof typeof translatedNames | undefined;
}
