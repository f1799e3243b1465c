using System.Text.Json.Serialization;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Series;

/// <summary>
/// Draws that were made at one moment, and are stored and entered in the ledger together. It holds no money, and no
/// copy of a bid: the series' log has those.
/// </summary>
/// <param name="Series">The series' id.</param>
/// <param name="Index">Its place among the series' batches, from 0.</param>
/// <param name="At">The time of its draws.</param>
/// <param name="SeriesSize">How many entries the series' log then had.</param>
/// <param name="Day">The date of its draws, in the series' zone.</param>
/// <param name="Direction">Whether the bidders pay or are paid.</param>
/// <param name="Decimals">The decimal places of an amount.</param>
public sealed record DrawBatch(
    string Series,
    int Index,
    DateTimeOffset At,
    int SeriesSize,
    DateOnly Day,
    Direction Direction,
    int Decimals
)
{
    /// <summary>What the name of a series' draws starts with in the ledger. The series' id follows.</summary>
    public const string NamePrefix = "draws/";

    /// <summary>The label for money, spelled as in totals.</summary>
    public string? Currency { get; init; }

    /// <summary>What winners are billed for, if not their awards.</summary>
    public BillingBasis? Billing { get; init; }

    /// <summary>How many draws it has.</summary>
    public int Count { get; init; }

    /// <summary>The Merkle root of their leaves, in base64.</summary>
    public string Root { get; init; } = "";

    /// <summary>The batch that a series makes at a time, before it has any draw.</summary>
    internal static DrawBatch Of(SeriesState series, int index, DateTimeOffset at) =>
        new(series.Id, index, at, series.Size, series.Schedule.DayOf(at), series.Terms.Direction, series.Terms.Decimals)
        {
            Currency = CurrencyLabel.Normalize(series.Terms.Currency),
            Billing = series.Terms.Billing,
        };

    /// <summary>What a bill needs to know of a winner of one of its draws.</summary>
    internal BilledAward AwardOf(DrawWinner winner) =>
        new(
            Billing ?? BillingBasis.Award,
            Direction,
            Decimals,
            winner.Forecast ?? winner.Weight,
            winner.Payment,
            Currency
        )
        {
            Draw = Billing == BillingBasis.Delivery ? new(Series, Day, winner.Budget) : null,
        };

    /// <summary>The lines that one of its draws adds to the bills by itself: none if it is billed by delivery.</summary>
    internal IEnumerable<BillLine> AwardLinesOf(string round, DrawFigures figures) =>
        Billing == BillingBasis.Delivery || figures.Winners is null
            ? []
            : figures.Winners.Select(winner => new BillLine
            {
                Bidder = winner.Bidder,
                At = At,
                Kind = BillKind.Award,
                Round = round,
                Direction = Direction,
                Currency = Currency,
                Quantity = winner.Weight,
                Amount = AwardOf(winner).TotalAfter(Exact.Zero),
            });
}

/// <summary>What was asked of one draw. Its candidates may see it.</summary>
/// <param name="Round">Its id.</param>
/// <param name="Goods">Its goods, if not those of the series.</param>
/// <param name="Candidates">Who could win, if not all.</param>
/// <param name="By">The named operator who asked.</param>
public sealed record DrawEntry(
    string Round,
    IReadOnlyList<Good>? Goods = null,
    IReadOnlyList<Candidate>? Candidates = null,
    string? By = null
);

/// <summary>What one draw was answered with. Only staff see it.</summary>
/// <param name="Bids">How many bids took part.</param>
/// <param name="Winners">In order of rank. Null if it was cancelled, for too few bids.</param>
/// <param name="SatOut">The candidates whose budgets were spent.</param>
public sealed record DrawFigures(
    int Bids,
    IReadOnlyList<DrawWinner>? Winners = null,
    IReadOnlyList<SpentBudget>? SatOut = null
);

/// <summary>A bidder that won something in a draw.</summary>
/// <param name="Bidder">Its id.</param>
/// <param name="Weight">Its bundle's weight.</param>
/// <param name="Payment">Its payment, exact.</param>
/// <param name="Forecast">Its quality times the weight, if it has a quality.</param>
/// <param name="Budget">That of its bid.</param>
public sealed record DrawWinner(
    string Bidder,
    Exact Weight,
    Exact Payment,
    Exact? Forecast = null,
    Budget? Budget = null
);

/// <summary>Why a candidate took no part.</summary>
/// <param name="Bidder">Its id.</param>
/// <param name="BillIndex">The entry of its bill after which its budget was spent.</param>
public sealed record SpentBudget(string Bidder, int BillIndex);

/// <summary>A batch of draws, with all that an audit needs beside the series' log.</summary>
/// <param name="Batch">The exact text of its <see cref="DrawBatch"/>.</param>
/// <param name="Lines">For each draw, the exact texts of its entry and of its figures, each ended by a line feed.</param>
/// <param name="Seed">The source of the salts that hide the figures, in base64.</param>
public sealed record OpenedDraws(string Batch, string Lines, string Seed);

/// <summary>A page of a series' draws.</summary>
/// <param name="Items">Batches, in order.</param>
/// <param name="Openings">The standing bids that their draws opened, by index in the series' log.</param>
/// <param name="Next">What to pass as <c>after</c> for the next page, or null at the end.</param>
public sealed record DrawPage(
    IReadOnlyList<OpenedDraws> Items,
    IReadOnlyList<Opening> Openings,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] string? Next
);

/// <summary>The way from a draw to the batch that a leaf of the ledger records.</summary>
/// <param name="Batch">The exact text of its <see cref="DrawBatch"/>.</param>
/// <param name="Place">The draw's place in it, from 0.</param>
/// <param name="Entry">The exact text of its <see cref="DrawEntry"/>.</param>
/// <param name="Commitment">The commitment to its figures.</param>
/// <param name="Proof">Its inclusion proof under the batch's root, as base64 hashes.</param>
public sealed record DrawProof(string Batch, int Place, string Entry, string Commitment, IReadOnlyList<string> Proof)
{
    /// <summary>Only for staff: the exact text of its figures, which the commitment is to.</summary>
    public string? Figures { get; init; }

    /// <summary>Only for staff: that commitment's salt, in base64.</summary>
    public string? Salt { get; init; }
}

/// <summary>What a <see cref="DrawProof"/> has shown to be in the ledger. Only that of staff has the figures.</summary>
internal sealed record ProvenDraw(DrawBatch Batch, DrawEntry Entry, DrawFigures? Figures);
