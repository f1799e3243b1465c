using AuctionPlatform.Server;
using AuctionPlatform.Server.Bills;
using AuctionPlatform.Server.Rounds;
using AuctionPlatform.Tables;
using AuctionPlatform.Web.WebConsole.Frame;

namespace AuctionPlatform.Web.WebConsole.Drafts;

/// <summary>The form for a new round. A draft lives in the form alone, so any node can take its next step.</summary>
internal sealed class DraftPages(
    Visit visit,
    RoundService rounds,
    AuditService audit,
    RoundBillingService billing,
    LastCreated lastCreated,
    Names names,
    Clock clock
)
{
    private const string ExampleGoods = """
        Front banner, 900
        Front side, 420
        Article top, 380
        Newsletter, 260
        Article side, 210
        Search, 150
        Video, 120
        Footer, 30
        """;

    private static readonly TimeSpan Week = TimeSpan.FromDays(7);

    private Form Form => visit.Form;

    public static void Map(IEndpointRouteBuilder pages)
    {
        pages.MapGet("/new-round", (DraftPages page) => page.StartAsync()).For(AllowedRoles.Operators);
        pages
            .MapPost("/new-round", (DraftPages page) => page.SubmitAsync())
            .For(AllowedRoles.Operators)
            .TakesUpTo(ApiLimits.RequestBytes);
    }

    private static string NewId() => Guid.CreateVersion7().ToString("N");

    private async Task<Result<RoundView>?> OriginalAsync()
    {
        if (Form["like"].Length == 0)
        {
            return null;
        }

        var original = await rounds.ViewAsync(visit.Caller, Form["like"]);
        var isReoffer = Form.IsUsed("voided") || Form.IsUsed("reoffers");
        return isReoffer && !original.Refused ? await UnsoldOfAsync(original.Value) : original;
    }

    /// <summary>The round as if it had only the goods that came back.</summary>
    private async Task<Result<RoundView>> UnsoldOfAsync(RoundView round)
    {
        var found = await billing.OfAsync(round.Id);
        if (found.Value?.Unsold is [])
        {
            return ErrorCodes.GoodsStillSold.Refuse(
                "This round has no voided or unallocated good that is still unsold."
            );
        }

        return found
            .Map(standing => Reoffer.Of(new(round), round, standing))
            .Map(offer =>
                round with
                {
                    Title = offer.Title,
                    Goods = offer.Goods,
                    Roster = offer.Roster,
                    Reoffers = offer.Reoffers,
                }
            );
    }

    private async Task<IResult> StartAsync()
    {
        var original = await OriginalAsync();
        if (original?.Refusal is { } refusal)
        {
            return visit.Refuse(refusal);
        }

        var link = Form;
        visit.Form = new([])
        {
            ["direction"] = "sale",
            ["firm"] = "true",
            ["draft"] = NewId(),
        };
        int? daysLater = null;
        if (original?.Value is { } round)
        {
            TermsText.Fill(Form, round);
            Form["reoffers"] = link.IsUsed("voided") ? round.Reoffers! : "";
            if (link["next"] == "week")
            {
                daysLater = FillNextWeek(round);
            }
        }
        else if (link["example"].Length > 0)
        {
            FillExample();
        }

        FillChanges(link);
        return visit.Show(
            new DraftPage.Data
            {
                Original = original?.Value,
                HasTimesInUtc = true,
                DaysLater = daysLater,
            }
        );
    }

    private void FillExample()
    {
        Form["title"] = "Ad slots for next week";
        Form["goods"] = ExampleGoods;
        Form["unit"] = "click";
        Form["reserve"] = "0.10";
        Form["currency"] = "EUR";
    }

    /// <summary>
    /// Moves the round's times on by as many whole weeks as it takes to reach the future, and at least one.
    /// </summary>
    /// <returns>By how many days.</returns>
    private int? FillNextWeek(RoundView round)
    {
        if (round.ClosesAt is not { Year: < 9999 } closesAt)
        {
            return null;
        }

        var weeks = Math.Max(0, Math.Floor((clock.Now - closesAt) / Week)) + 1;
        Form["closes"] = (closesAt + (weeks * Week)).AsTimeField();
        Form["opens"] = (round.OpensAt + (weeks * Week))?.AsTimeField() ?? "";
        return (weeks * Week).Days;
    }

    /// <summary>The terms that a link may change, as a backtest's does.</summary>
    private void FillChanges(Form link)
    {
        if (Exact.TryParse(link["reserve"], out var reserve))
        {
            Form["reserve"] = TypedNumber.Write(reserve);
        }

        if (Auctioneer.Mechanisms.Contains(link["mechanism"]))
        {
            Form["mechanism"] = link["mechanism"];
        }

        if (link["maxWinners"] is { Length: > 0 } winners)
        {
            Form["maxWinners"] = winners == "all" ? "" : winners;
        }
    }

    private async Task<IResult> SubmitAsync()
    {
        var original = (await OriginalAsync())?.Value;
        var tables = new DraftTables(Form);
        tables.Keep(await visit.UploadAsync());
        var draft = new Draft(Form, tables, original, clock.Now).Read();
        var page = new DraftPage.Data
        {
            Original = original,
            Round = draft,
            Reading = TableReading.Of(tables),
        };
        if (draft is null)
        {
            return visit.Show(page);
        }

        var grave = Previews.NotesOn(draft, visit.Cancel).Where(note => note.IsGrave).Select(note => note.Text);
        page = page with { Twin = await lastCreated.TwinOfAsync(draft, original), GraveNotes = [.. grave] };
        var hasSeenWarnings = Form.WasWarnedOf([
            .. tables.Notes,
            .. page.GraveNotes,
            Slips.UnreachableMinBids(draft),
            page.Twin?.Id,
        ]);
        if (Form["step"] == "create" && hasSeenWarnings)
        {
            return await CreateAsync(draft) ?? visit.Show(page);
        }

        await names.LoadAsync(draft.Roster?.Select(line => line.Bidder) ?? []);
        return visit.Show(page with { Preview = await Form.TryAsync("draft", () => PreviewAsync(draft)) });
    }

    private async Task<IResult?> CreateAsync(NewRound draft)
    {
        if (await Form.TryAsync("draft", () => rounds.CreateAsync(visit.Caller, draft, visit.Cancel)) is { } created)
        {
            lastCreated.Remember(created.Round.Id);
            return visit.GoTo($"/rounds/{created.Round.Id}?done=created");
        }

        // This form has already made a round on other terms. Now that the operator is told, it may make another.
        if (Form.Status == StatusCodes.Status409Conflict)
        {
            Form["draft"] = NewId();
        }

        return null;
    }

    private Task<Result<Partition>> PreviewAsync(NewRound draft)
    {
        RoundValidation.Check(draft);
        var isPersonal = draft.Mechanism == Auctioneer.PersonalMechanism;
        var asked = isPersonal ? null : Form.Whole("bidders", 1, Limits.BiddersPerRound);
        var likely = Previews.LikelyBidders(draft);
        return audit.PreviewAsync(draft, Auctioneer.CurrentVersion(draft.Mechanism), asked ?? likely, visit.Cancel);
    }
}
