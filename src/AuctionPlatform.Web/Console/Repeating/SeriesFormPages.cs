using System.Text.Json;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Server;
using AuctionPlatform.Server.Rounds;
using AuctionPlatform.Server.Series;
using AuctionPlatform.Tables;
using AuctionPlatform.Web.WebConsole.Drafts;
using AuctionPlatform.Web.WebConsole.Frame;

namespace AuctionPlatform.Web.WebConsole.Repeating;

/// <summary>The forms that repeat a round as a series, and that amend one.</summary>
internal sealed class SeriesFormPages(Visit visit, SeriesService series, RoundService rounds, Clock clock)
{
    private const int IdCharactersOfRound = 40;

    private static readonly Schedule Usual = new("0 9 * * 1", OpenSeconds: (int)TimeSpan.SecondsPerDay);

    private Form Form => visit.Form;

    public static void Map(IEndpointRouteBuilder pages)
    {
        var forms = pages.MapGroup("").For(AllowedRoles.Operators);
        forms.MapGet("/rounds/{id}/repeat", (string id, SeriesFormPages page) => page.RepeatAsync(id));
        forms.MapPost("/rounds/{id}/repeat", (string id, SeriesFormPages page) => page.RepeatAsync(id));
        forms.MapGet("/series/{id}/amend", (string id, SeriesFormPages page) => page.AmendAsync(id));
        forms
            .MapPost("/series/{id}/amend", (string id, SeriesFormPages page) => page.AmendAsync(id))
            .TakesUpTo(ApiLimits.RequestBytes);
    }

    private bool IsPosted => HttpMethods.IsPost(visit.Context.Request.Method);

    private static string IdLike(RoundView round) =>
        $"{round.Id[..Math.Min(round.Id.Length, IdCharactersOfRound)]}-series";

    private async Task<IResult> RepeatAsync(string id)
    {
        var found = await rounds.ViewAsync(visit.Caller, id);
        if (found.Refused)
        {
            return visit.Refuse(found.Refusal);
        }

        var round = found.Value;
        if (!IsPosted)
        {
            visit.Form = new([]) { ["id"] = IdLike(round), ["title"] = round.Title ?? "" };
            ScheduleForm.Fill(Form, Usual);
            return visit.Show(new RepeatPage.Data(round, Coming: null));
        }

        var request = NewSeries.Like(round) with
        {
            Id = Form["id"],
            Title = Form.Text("title", "The title"),
            Schedule = ScheduleForm.Read(Form, clock.Now),
        };
        var created =
            Form["step"] == "create"
                ? await Form.SubmitAsync("id", () => series.CreateAsync(visit.Caller, request))
                : null;
        return created is null
            ? visit.Show(new RepeatPage.Data(round, ComingOf(request.Schedule)))
            : visit.GoTo($"/series/{created.Series.Id}?done=repeated");
    }

    private NextOpenings.Coming? ComingOf(Schedule? schedule) =>
        schedule is null ? null : new(schedule, [.. Timetable.After(schedule, clock.Now).Take(Timetable.Shown)]);

    private async Task<IResult> AmendAsync(string id)
    {
        var found = await series.ViewAsync(visit.Caller, id);
        if (found.Refused)
        {
            return visit.Refuse(found.Refusal);
        }

        var before = found.Value;
        if (!IsPosted)
        {
            Fill(before);
            return visit.Show(new AmendSeriesPage.Data(before));
        }

        // Sent as it is, an older form would put the older terms back.
        if (Form["revision"] != RevisionOf(before))
        {
            Fill(before);
            Form.Fault(
                "amendment",
                "The series was amended after this form was loaded, so this was not made. The form now has the present terms."
            );
            return visit.Show(new AmendSeriesPage.Data(before));
        }

        var tables = new DraftTables(Form);
        tables.Keep(await visit.UploadAsync());
        var amendment = Read(before, tables);
        var voids =
            before.BidCount > 0 && SeriesRules.VoidsAllBids(before, before with { Reserve = amendment.Reserve });
        var wasWarned = Form.WasWarnedOf([.. tables.Notes, voids ? $"{amendment.Reserve}" : null]);
        var mayAmend = Form["step"] == "amend" && wasWarned;
        var once = Form.IdempotencyKey();
        var amended = mayAmend
            ? await Form.SubmitAsync("amendment", () => series.AmendAsync(visit.Caller, id, amendment, once))
            : null;
        var page = new AmendSeriesPage.Data(before)
        {
            Reading = TableReading.Of(tables),
            Coming = ComingOf(amendment.Schedule),
            VoidingReserve = voids ? amendment.Reserve : null,
            WaitsForSecondLook = Form["step"] == "amend" && !wasWarned,
        };
        if (amended is null)
        {
            return visit.Show(page);
        }

        var done = Slips.VoidedTooFew(amendment, before, amended) ? "series-unvoided" : "series-amended";
        return visit.GoTo($"/series/{id}?done={done}");
    }

    private static string RevisionOf(SeriesView view) =>
        BillEntry.HashOf(
            JsonSerializer.SerializeToUtf8Bytes(new NewSeries(view) { Schedule = view.Schedule }, AuctionJson.Options)
        );

    private void Fill(SeriesView view)
    {
        visit.Form = new([])
        {
            ["revision"] = RevisionOf(view),
            ["title"] = view.Title ?? "",
            ["description"] = view.Description ?? "",
            ["goods"] = TermsText.Goods(view),
            ["reserve"] = TypedNumber.Write(view.Reserve),
        };
        ScheduleForm.Fill(Form, view.Schedule);
    }

    private SeriesAmendment Read(SeriesView before, DraftTables tables)
    {
        if (Form["reserve"].Length == 0 && before.Reserve is not null)
        {
            Form.Fault("reserve", "Write the reserve. In a sale, 0 means none.");
        }

        var goods = TermsText.ReadGoods(Form, tables, before);
        return new()
        {
            Reason = Form.Text("reason", "The reason"),
            Title = TermsText.IsUntouched(Form, "title", before.Title) ? null : Form.Text("title", "The title") ?? "",
            Description = TermsText.IsUntouched(Form, "description", before.Description)
                ? null
                : Draft.Description(Form) ?? "",
            Goods = goods,
            Reserve = Form.Number("reserve", "The reserve", before.Currency),
            Invite = tables.Roster(before with { Goods = goods ?? before.Goods }),
            VoidBids = Form.Read("void", text => text.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries)),
            Schedule = ScheduleForm.Read(Form, clock.Now),
        };
    }
}
