using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Web.WebConsole.Frame;

namespace AuctionPlatform.Web.WebConsole.Drafts;

/// <summary>Turns the form into a request for a round. It reads every field, so that all faults show at once.</summary>
/// <param name="form">The form.</param>
/// <param name="tables">The reader of its tables.</param>
/// <param name="original">The round that the form copies, if any.</param>
/// <param name="now">The time.</param>
internal sealed class Draft(Form form, DraftTables tables, RoundView? original, DateTimeOffset now)
{
    private static readonly NewRound Defaults = new() { Goods = [] };

    /// <summary>The field <c>description</c>, or null if it is empty.</summary>
    public static string? Description(Form form)
    {
        var text = form["description"].ReplaceLineEndings("\n");
        if (text.EnumerateRunes().Count() > RoundLimits.DescriptionCharacters)
        {
            form.Fault("description", $"Keep it to {Words.Number(RoundLimits.DescriptionCharacters)} characters.");
        }

        return text.Length == 0 ? null : text;
    }

    /// <summary>The request, or null if the form now has faults.</summary>
    public NewRound? Read()
    {
        var currency = form.Text("currency", "The currency");
        var closesAt = form.Time("closes");
        var direction = form["direction"] == "procurement" ? Direction.Procurement : Direction.Sale;
        var round = new NewRound
        {
            // The form's own id makes a second submit find the first one's round.
            Id = form.Read("id", CheckedId) ?? form.Read("draft", CheckedId),
            Title = form.Text("title", "The title"),
            Description = Description(form),
            Direction = direction,
            Goods = TermsText.ReadGoods(form, tables, original) ?? [],
            Unit = form.Text("unit", "The unit"),
            Mechanism = form.Text("mechanism", "The mechanism") ?? MechanismChoice.UsualFor(direction),
            MaxWinners = form.Whole("maxWinners", 1, Limits.BiddersPerRound),
            MaxWeight = form.Number("maxWeight", "The largest bundle"),
            Reserve = form.Number("reserve", "The reserve", currency),
            Currency = currency,
            Epsilon = form.Number("epsilon", "The tolerance") ?? Defaults.Epsilon,
            Decimals = form.Whole("decimals", 0, Limits.DecimalPlaces) ?? CurrencyLabel.Decimals(currency),
            OpensAt = form.Time("opens"),
            ClosesAt = closesAt,
            FirmDeadline = closesAt is not null && form["firm"].Length > 0 ? true : null,
            MinBids = form.Whole("least", 0, Limits.BiddersPerRound),
            Trustees = Trustees(),
            Billing = form["billing"] == "delivery" ? BillingBasis.Delivery : null,
            Reoffers = form.Read("reoffers", CheckedId),
            Disclosure = form["disclosure"] switch
            {
                "public" => Disclosure.Public,
                "open" => Disclosure.Open,
                _ => Disclosure.Private,
            },
        };
        round = round with { Roster = Roster(round) };
        CheckMoneyAndTimes(round);
        CheckPersonal(round);
        return form.HasFaults ? null : round;
    }

    private static string CheckedId(string id)
    {
        Ids.Check(id, "The id");
        return id;
    }

    private TrusteeTerms? Trustees()
    {
        string[] ids = [.. WebConsole.Trustees.TrusteeChoice.Chosen(form)];
        form["trustees"] = string.Join(',', ids);
        if (ids.Length == 0)
        {
            if (form["threshold"].Length > 0)
            {
                form.Fault("trustees", "Choose the trustees, or empty the number that is needed.");
            }

            return null;
        }

        if (form["closes"].Length == 0)
        {
            form.Fault("closes", "A round with trustees needs a deadline.");
        }

        var majority = (ids.Length / 2) + 1;
        return new(ids, form.Whole("threshold", majority, ids.Length) ?? majority)
        {
            RoundKeys = true,
            TimeoutSeconds = original?.Trustees?.TimeoutSeconds,
        };
    }

    private IReadOnlyList<RosterLine>? Roster(NewRound round)
    {
        if (original is not null && TermsText.IsUntouched(form, "roster", TermsText.Roster(original)))
        {
            return original.Roster;
        }

        return round.Goods.Count > 0 ? tables.Roster(round) : null;
    }

    // The service refuses these too, but in the API's words and with no field to point at.
    private void CheckMoneyAndTimes(NewRound round)
    {
        if (round is { Direction: Direction.Procurement, Reserve: null })
        {
            form.Fault("reserve", "When bidders are paid, give the most that you will pay for a unit.");
        }

        if (round.MaxWeight is { Sign: 0 })
        {
            form.Fault("maxWeight", "Write a weight above 0, or leave it empty.");
        }

        if (round.ClosesAt <= now)
        {
            form.Fault("closes", "That time has passed.");
        }

        if (round.ClosesAt <= round.OpensAt)
        {
            form.Fault("closes", "The deadline must be after the opening.");
        }
    }

    private void CheckPersonal(NewRound round)
    {
        if (round.Mechanism != Auctioneer.PersonalMechanism)
        {
            return;
        }

        if (form["roster"].Length == 0)
        {
            form.Fault(
                "roster",
                "This way to split needs the invited bidders, each with its own weight for every good."
            );
        }

        foreach (var field in ((string[])["maxWinners", "maxWeight"]).Where(field => form[field].Length > 0))
        {
            form.Fault(field, "This way to split takes no such limit. Leave it empty.");
        }
    }
}
