using System.Globalization;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Web.WebConsole.Frame;

namespace AuctionPlatform.Web.WebConsole.Drafts;

/// <summary>Turns the form into a request for a round. It reads every field, so that all faults show at once.</summary>
internal sealed class Draft(Form form, DraftTables tables, DateTimeOffset now)
{
    private static readonly NewRound Defaults = new() { Goods = [] };
    private static readonly string[] TimeFormats = ["yyyy-MM-dd'T'HH:mm", "yyyy-MM-dd'T'HH:mm:ss"];

    /// <summary>The request, or null if the form now has faults.</summary>
    public NewRound? Read()
    {
        var round = new NewRound
        {
            // The form's own id makes a second submit find the first one's round.
            Id = form.Read("id", CheckedId) ?? form.Read("draft", CheckedId),
            Title = form.Text("title", "The title"),
            Goods = tables.Goods() ?? [],
            Mechanism = form.Text("mechanism", "The mechanism") ?? Defaults.Mechanism,
            Direction = form["direction"] == "procurement" ? Direction.Procurement : Direction.Sale,
            Reserve = form.Number("reserve", "The reserve"),
            Currency = form.Text("currency", "The currency"),
            Epsilon = form.Number("epsilon", "The tolerance") ?? Defaults.Epsilon,
            Decimals = form.Whole("decimals", 0, Limits.DecimalPlaces) ?? Defaults.Decimals,
            OpensAt = Time("opens"),
            ClosesAt = Time("closes"),
            MinBids = form.Whole("least", 0, Limits.BiddersPerRound),
            Disclosure = form["disclosure"] == "public" ? Disclosure.Public : Disclosure.Private,
        };
        round = round with { Roster = round.Goods.Count > 0 ? tables.Roster(round) : null };
        CheckTogether(round);
        return form.HasFaults ? null : round;
    }

    private static string CheckedId(string id)
    {
        Ids.Check(id, "The id");
        return id;
    }

    // The service refuses these too, but in the API's words and with no field to point at.
    private void CheckTogether(NewRound round)
    {
        if (round is { Direction: Direction.Procurement, Reserve: null })
        {
            form.Fault("reserve", "When bidders are paid, give the most that you will pay for a unit.");
        }

        if (round.ClosesAt <= now || round.ClosesAt <= round.OpensAt)
        {
            form.Fault(
                "closes",
                round.ClosesAt <= now ? "That time has passed." : "The deadline must be after the opening."
            );
        }

        if (round.Mechanism == Auctioneer.PersonalMechanism && form["roster"].Length == 0)
        {
            form.Fault(
                "roster",
                "This way to split needs the invited bidders, each with its own weight for every good."
            );
        }
    }

    /// <summary>The script sends the browser's offset on that date beside the time. Without it the time is UTC, as the label then says.</summary>
    private DateTimeOffset? Time(string field) => form.Read<DateTimeOffset?>(field, text =>
        {
            const int widestMinutes = 14 * 60;
            var minutes = int.TryParse(form[$"{field}-offset"], CultureInfo.InvariantCulture, out var offset)
                ? offset
                : 0;
            return
                DateTime.TryParseExact(
                    text,
                    TimeFormats,
                    CultureInfo.InvariantCulture,
                    DateTimeStyles.None,
                    out var local
                )
                && local.Year is > 1 and < 9999
                && minutes is >= -widestMinutes and <= widestMinutes
                ? new DateTimeOffset(local, TimeSpan.FromMinutes(minutes)).ToUniversalTime()
                : throw new InvalidAuctionException("Write a date and a time, such as 2030-01-31T17:00.");
        });
}
