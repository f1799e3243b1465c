using System.CommandLine;
using AuctionPlatform.Client;
using AuctionPlatform.Domain.Rounds;

namespace AuctionPlatform.Cli;

internal sealed class ReplayCommand
{
    private readonly Argument<string?> _round = new("round")
    {
        Arity = ArgumentArity.ZeroOrOne,
        Description = "The round's id.",
    };
    private readonly Option<bool> _all = Flags.Switch(
        "--all",
        "Check every round, and name each that differs or is damaged."
    );
    private readonly TermFlags _terms = new();

    public static Command Create(ServerFlags server)
    {
        var replay = new ReplayCommand();
        var terms = replay._terms;
        terms.Mechanism.Description = "What if the goods had been split by this mechanism?";
        terms.Epsilon.Description = "What if epsilon had been this?";
        terms.Reserve.Description = "What if the reserve had been this?";
        terms.MaxWinners.Description = "What if only so many of the best bidders had shared the goods?";
        terms.MaxWeight.Description = "What if no bundle had been allowed to weigh more?";
        var command = new Command(
            "replay",
            "Compute a settled round again from its entries, perhaps on other terms. It stores nothing."
        )
        {
            replay._round,
            replay._all,
            terms.Mechanism,
            terms.Epsilon,
            terms.Reserve,
            terms.MaxWinners,
            terms.MaxWeight,
        };
        return server
            .Bind(command, replay.RunAsync)
            .WithExamples(
                "auction rounds replay spring --mechanism maximin --reserve 1",
                "auction rounds replay --all"
            );
    }

    private async Task RunAsync(ServerCall call)
    {
        try
        {
            await ReplayChosenAsync(call);
        }
        catch (AuctionApiException refusal) when (StaffOnly.IsWrongRole(refusal))
        {
            throw StaffOnly.Refusal("A replay", refusal);
        }
    }

    private Task ReplayChosenAsync(ServerCall call)
    {
        var change = new WhatIf(call.Get(_terms.Mechanism), call.Get(_terms.Epsilon), call.Get(_terms.Reserve))
        {
            MaxWinners = call.Get(_terms.MaxWinners),
            MaxWeight = call.Get(_terms.MaxWeight),
        };
        return (call.Get(_round), call.Get(_all), IsWhatIf: change != new WhatIf()) switch
        {
            ({ } round, false, false) => CheckAsync(call, round),
            ({ } round, false, true) => WhatIfAsync(call, round, change),
            (null, true, false) => new HistoryCheck(call).RunAsync(),
            (null, true, true) => throw new CommandException(
                "--all checks the rounds as they were recorded, so it takes no other terms."
            ),
            _ => throw new CommandException("Give either a round's id or --all."),
        };
    }

    private static async Task CheckAsync(ServerCall call, string id)
    {
        var (replay, round) = await ReplayAsync(call, id, new WhatIf());
        var verdict = replay.MatchesRecorded
            ? "This matches the recorded outcome."
            : "This differs from the recorded outcome.";
        call.Print(replay, () =>
            string.Join(Environment.NewLine, OutcomeReport.Of(replay.Outcome, round), "", verdict)
        );
        if (!replay.MatchesRecorded)
        {
            throw new CommandException(
                $"Round '{id}' differs: its entries do not give its recorded outcome.",
                ExitCodes.Refused
            );
        }
    }

    private static async Task WhatIfAsync(ServerCall call, string id, WhatIf change)
    {
        var (replay, round) = await ReplayAsync(call, id, change);
        var recorded = await call.Client.GetOutcomeAsync(id, call.Cancel);
        call.Print(replay, () =>
            string.Join(
                Environment.NewLine,
                OutcomeReport.Of(replay.Outcome, change.ApplyTo(round)),
                "",
                TextTable.Of(
                    ["", "Mechanism", ">Welfare", ">Payments"],
                    [(Name: "Recorded", Outcome: recorded), (Name: "What if", replay.Outcome)],
                    row =>
                        [
                            row.Name,
                            row.Outcome.Mechanism,
                            $"{Words.Rounded(row.Outcome.Welfare, round)}",
                            $"{Words.SumOfCharges(row.Outcome)}",
                        ]
                )
            )
        );
    }

    private static async Task<(Replay, RoundView)> ReplayAsync(ServerCall call, string id, WhatIf change) =>
        (
            await call.WaitAsync("Replaying", call.Client.ReplayAsync(id, change, call.Cancel)),
            await call.Client.GetRoundAsync(id, cancel: call.Cancel)
        );
}
