using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit;

/// <summary>
/// What each bidder was charged and billed for some awards, in each currency and direction. Its digest is the same
/// however the awards are added up, so the sums that a node keeps can be held against an archive's outcomes.
/// </summary>
internal sealed class PrunedTotals
{
    private readonly Dictionary<(string Figure, string Bidder, string? Currency, Direction Direction), Exact> _totals =
    [];

    public void Add(ChargeLine charge)
    {
        Add("awards", charge.Bidder, charge.Currency, charge.Direction, $"{charge.Pruned ?? 1}");
        Add("payment", charge.Bidder, charge.Currency, charge.Direction, $"{charge.Payment}");
        Add("charge", charge.Bidder, charge.Currency, charge.Direction, charge.Charge);
    }

    public void Add(BillLine line) => Add("billed", line.Bidder, line.Currency, line.Direction, line.Amount);

    /// <summary>The SHA-256 of one line of JSON for each total, in ordinal order.</summary>
    public string Digest()
    {
        var lines = _totals.Select(total =>
            JsonSerializer.Serialize<object?[]>(
                [total.Key.Figure, total.Key.Bidder, total.Key.Currency, total.Key.Direction, total.Value],
                AuctionJson.Options
            )
        );
        var text = string.Join('\n', lines.Order(StringComparer.Ordinal));
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));
    }

    private void Add(string figure, string bidder, string? currency, Direction direction, string amount)
    {
        // What is no number gets a total of its own, which no archive has.
        var name = Exact.TryParse(amount, out var value) ? figure : amount;
        var place = (name, bidder, CurrencyLabel.Normalize(currency), direction);
        _totals[place] = _totals.GetValueOrDefault(place) + value;
    }
}
