using System.CommandLine;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Cli;

/// <summary>A flag for each term of an auction. A flag overrides the file.</summary>
internal sealed class TermFlags
{
    public Option<string?> Mechanism { get; } =
        Flags.Text(
            "--mechanism",
            "name",
            $"How the goods are split: {string.Join(", ", Auctioneer.Mechanisms)}, "
                + $"or in solve and compare {Auctioneer.PersonalEf1Mechanism}. The default is ef1."
        );

    public Option<Exact?> Epsilon { get; } =
        Flags.Number("--epsilon", "How far mms, maximin and nash may fall short of the best. The default is 0.05.");

    public Option<Exact?> Reserve { get; } =
        Flags.Number("--reserve", "The lowest amount that stands; in procurement, the highest.");

    public Option<int?> MaxWinners { get; } =
        Flags.Count(
            "--max-winners",
            "How many of the best bidders share the goods. The default is all; under capacity it is 1, and more win if needed."
        );

    public Option<Exact?> MaxWeight { get; } =
        Flags.Number("--max-weight", "The most that one bundle may weigh. Goods that do not fit are unallocated.");

    public IEnumerable<Option> All =>
        [Mechanism, Epsilon, Direction, Reserve, MaxWinners, MaxWeight, Currency, Unit, Decimals];

    private Option<Direction?> Direction { get; } =
        Flags.Choice<Direction>("--direction", "Whether bidders pay (the default) or are paid.");

    private Option<string?> Currency { get; } = Flags.Text("--currency", "label", "The unit of money, such as EUR.");

    private Option<string?> Unit { get; } =
        Flags.Text("--unit", "label", "What one unit of weight is, such as click or hour.");

    private Option<int?> Decimals { get; } =
        Flags.Count("--decimals", "The decimal places of a charge. The default is the currency's: 2, or 0 for JPY.");

    /// <summary>Decimals that followed the original's currency follow the copy's.</summary>
    public int DecimalsOfCopy(ServerCall call, Terms original)
    {
        var usual = CurrencyLabel.Decimals(call.Get(Currency) ?? original.Currency);
        if (original.Decimals == CurrencyLabel.Decimals(original.Currency))
        {
            return usual;
        }

        if (call.Get(Decimals) is null && original.Decimals != usual)
        {
            call.Note(
                $"Charges keep the original's {original.Decimals} decimal places. --decimals {usual} gives the currency's."
            );
        }

        return original.Decimals;
    }

    public T Apply<T>(ParseResult call, T terms)
        where T : Terms
    {
        var changed = (Terms)terms with
        {
            Mechanism = call.GetValue(Mechanism) ?? terms.Mechanism,
            Epsilon = call.GetValue(Epsilon) ?? terms.Epsilon,
            Direction = call.GetValue(Direction) ?? terms.Direction,
            Reserve = call.GetValue(Reserve) ?? terms.Reserve,
            MaxWinners = call.GetValue(MaxWinners) ?? terms.MaxWinners,
            MaxWeight = call.GetValue(MaxWeight) ?? terms.MaxWeight,
            Currency = call.GetValue(Currency) ?? terms.Currency,
            Unit = call.GetValue(Unit) ?? terms.Unit,
        };
        Thousands.Check(call, Reserve, changed.Currency);

        // Decimals that nobody gave must stay unset, to follow the currency.
        return (T)(call.GetValue(Decimals) is { } decimals ? changed with { Decimals = decimals } : changed);
    }
}
