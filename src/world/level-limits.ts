/** The most that a level may ask for. Anything larger is refused before work begins. */
export const LEVEL_LIMITS = {
  /** A level file, bytes. */
  fileBytes: 256_000_000,
  /** Any coordinate's size, m: room for UTM and Gauss–Krüger grids. */
  coordinate: 100_000_000,
  /** The bounds along x or y, m. */
  side: 20_000,
  /** The bounds along z, m. */
  height: 1000,
  /** The bounds seen from above, m². */
  area: 4_000_000,
  /** Listed, generated and added by events, together. */
  obstacles: 1_000_000,
  /** An obstacle's radius or height, m. */
  obstacleSize: 100_000,
  /** Of those, the ones that move. */
  movers: 5000,
  /** In one motion. */
  waves: 32,
  pathKeys: 100_000,
  drones: 1000,
  /** Of one drone. */
  goals: 1000,
  events: 1000,
  zones: 1000,
  /** Of one zone. */
  zoneCorners: 500,
  /** m */
  vehicleRadius: 2,
  /** Any speed of the drone or the wind, m/s. */
  speed: 100,
  moverSpeed: 1000,
  /** Rays in one scan, where a level gives both the field of view and the resolution. */
  rays: 500_000,
  /** Of one drone. */
  sensors: 8,
  /** s */
  timeout: 86_400,
} as const;
