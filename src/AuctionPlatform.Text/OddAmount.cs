using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Text;

/// <summary>An amount that looks like a slip of the decimal point, which the bidder must confirm.</summary>
/// <param name="Amount">What was typed.</param>
/// <param name="Usual">What it is far from.</param>
/// <param name="UsualName">That figure's name in a sentence.</param>
public sealed record OddAmount(Exact Amount, Exact Usual, string UsualName)
{
    private const int Far = 10;

    /// <summary>Such as "100 times" or "only 1/100 of".</summary>
    public string Comparison
    {
        get
        {
            if (Amount.Sign == 0)
            {
                return "nothing at all, against";
            }

            return Amount > Usual ? $"{Times(Amount, Usual)} times" : $"only 1/{Times(Usual, Amount)} of";
        }
    }

    /// <summary>
    /// Null if the amount is in keeping with the bidder's standing bid or, with none, its last and the reserve.
    /// </summary>
    public static OddAmount? Find(Exact amount, Exact? standing, Exact? last, Exact? reserve) =>
        standing is { Sign: > 0 }
            ? Against(amount, standing, "your standing bid")
            : Against(amount, last, "your last bid in a round like this") ?? Against(amount, reserve, "the reserve");

    private static OddAmount? Against(Exact amount, Exact? usual, string name)
    {
        if (usual is not { Sign: > 0 } known)
        {
            return null;
        }

        return amount >= known * Far || amount * Far <= known ? new(amount, known, name) : null;
    }

    private static string Times(Exact larger, Exact smaller) =>
        FormattableString.Invariant($"{PlainWords.Roughly(larger) / PlainWords.Roughly(smaller):N0}");
}
