using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Backtests;

/// <summary>Which settled rounds to replay, and the terms to vary. A term with no values stays as recorded.</summary>
public sealed record BacktestRequest
{
    /// <summary>Only rounds created at or after this time.</summary>
    public DateTimeOffset? From { get; init; }

    /// <summary>Only rounds created before this time.</summary>
    public DateTimeOffset? To { get; init; }

    /// <summary>Only rounds whose id or title holds this text.</summary>
    public string? Search { get; init; }

    /// <summary>Only the rounds of this series. Draws are replayed only so.</summary>
    public string? Series { get; init; }

    /// <summary>The reserves to try.</summary>
    public IReadOnlyList<Exact>? Reserve { get; init; }

    /// <summary>The numbers of winners to try.</summary>
    public IReadOnlyList<int>? MaxWinners { get; init; }

    /// <summary>The mechanisms to try.</summary>
    public IReadOnlyList<string>? Mechanism { get; init; }

    /// <summary>Throws <see cref="InvalidAuctionException"/> at the first fault.</summary>
    public void Check()
    {
        new Period(From, To).Check();
        Validation.CheckText(Search ?? "", "The search");
        if (Series is not null)
        {
            Ids.Check(Series, "The series' id");
        }

        CheckSize();
        foreach (var reserve in Reserve ?? [])
        {
            Validation.CheckNumber(reserve, "A reserve");
        }

        foreach (var winners in MaxWinners ?? [])
        {
            if (winners < 1)
            {
                throw new InvalidAuctionException($"A value of maxWinners is {(Exact)winners}, but must be above 0.");
            }
        }

        foreach (var mechanism in Mechanism ?? [])
        {
            _ = Auctioneer.CurrentVersion(mechanism ?? "");
        }
    }

    /// <summary>Each different combination of the values, by reserve first; none if nothing is varied.</summary>
    public IReadOnlyList<WhatIf> Combinations() =>
        [
            .. from reserve in ValuesOrRecorded(Reserve?.Select(value => (Exact?)value))
            from winners in ValuesOrRecorded(MaxWinners?.Select(value => (int?)value))
            from mechanism in ValuesOrRecorded(Mechanism)
            let change = new WhatIf(mechanism, Reserve: reserve) { MaxWinners = winners }
            where change != new WhatIf()
            select change,
        ];

    private static IEnumerable<T?> ValuesOrRecorded<T>(IEnumerable<T>? values) =>
        (values ?? []).Distinct().DefaultIfEmpty();

    private void CheckSize()
    {
        int?[] counts = [Reserve?.Count, MaxWinners?.Count, Mechanism?.Count];
        var combinations = counts.Aggregate(1m, (product, count) => product * Math.Max(1, count ?? 0));
        if (combinations > ApiLimits.BacktestCombinations)
        {
            var message = FormattableString.Invariant(
                $"There are {combinations:N0} combinations, past the limit of {ApiLimits.BacktestCombinations:N0}."
            );
            throw new InvalidAuctionException(message) { PastLimit = true };
        }
    }
}
