using System.Globalization;

namespace AuctionPlatform.Server.Bills;

/// <summary>A line's place in a list of charges or of bills.</summary>
internal sealed record ListCursor(DateTimeOffset At, long Position, long Rank)
{
    /// <param name="list">What the list is of, for a message.</param>
    public static ListCursor Parse(string? text, string list)
    {
        if (text is null)
        {
            return new(DateTimeOffset.MinValue, 0, 0);
        }

        var parts = Array.ConvertAll(text.Split('-'), Whole);
        if (parts is not [{ } ticks, { } position, { } rank] || ticks > DateTimeOffset.MaxValue.UtcTicks)
        {
            throw new InvalidAuctionException(
                $"The parameter 'after' must be the 'next' of an earlier page of {list}, and '{text}' is not."
            );
        }

        return new(new(ticks, TimeSpan.Zero), position, rank);
    }

    /// <summary>What is left of a period. An index is entered at a period's start, so a later page moves that up.</summary>
    public Period RestOf(Period period) => At > period.Start() ? period with { From = At } : period;

    public override string ToString() => FormattableString.Invariant($"{At.UtcTicks}-{Position}-{Rank}");

    private static long? Whole(string digits) =>
        long.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : null;
}
