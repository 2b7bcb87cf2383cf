//! Prints the rate of each hot loop, and its share of the vector unit's peak.

fn main() {
    println!("| kernel | peak, products/ns | Krylov | F4, one prime | F4, replay |");
    println!("|---|--:|--:|--:|--:|");
    for (kernel, [peak, loops @ ..]) in rsl::kernel_rates() {
        let shares = loops.map(|rate| format!("{:.0}%", 100.0 * rate / peak));
        println!("| {kernel} | {:.1} | {} |", peak / 1e9, shares.join(" | "));
    }
}
