using System.CommandLine;
using AuctionPlatform.Audit;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli;

/// <summary><c>auction trustee</c>: the trustee's own side.</summary>
internal sealed class TrusteeCommand
{
    private readonly Option<string> _data = new("--data")
    {
        HelpName = "dir",
        Required = true,
        Description = "The trustee's folder: its keys, and what it has signed.",
    };
    private readonly Option<string?> _name = Flags.Text(
        "--name",
        "name",
        "The name in its key, with no spaces, such as example.org/audit."
    );
    private readonly Option<string?> _from = Flags.Text(
        "--from",
        "file",
        "Take the keys in a file that the console made, in place of new ones."
    );
    private readonly LogKeyFlag _logKey = new("--log-key");
    private readonly Option<bool> _once = Flags.Switch(
        "--once",
        "Do what is due and exit, with 1 if anything was refused."
    );

    public static Command Create()
    {
        var trustee = new TrusteeCommand();
        var init = new Command("init", "Make a trustee's keys, and print the public one.")
        {
            trustee._data,
            trustee._name,
            trustee._from,
        };
        init.SetAction(trustee.Init);
        var run = new Command("run", "Cosign the ledger, approve and open rounds, and confirm their outcomes.")
        {
            trustee._data,
            trustee._logKey.Option,
            trustee._once,
        };
        return new Command("trustee", "Act as a trustee. It needs one folder, no database and no open port.")
        {
            init.WithExamples("auction trustee init --data ~/trustee --name example.org/audit"),
            new ServerFlags(run, findsLocalNode: false)
                .Bind(run, trustee.RunAsync)
                .WithExamples("auction trustee run --data ~/trustee --log-key log.key --once"),
        };
    }

    private void Init(ParseResult call)
    {
        var path = call.GetRequiredValue(_data);
        var secret = SecretOf(call);
        var name = secret.Name;
        var (key, isNew) = TrusteeFolder.Create(path, secret);
        using var wanted = new Trustee(name, secret.Secret);
        if (key.Name != name || (call.GetValue(_from) is not null && !key.Equals(wanted.PublicKey)))
        {
            throw new CommandException($"{path} already holds the trustee '{key.Name}'. Its keys are unchanged.");
        }

        Shell
            .Of(call)
            .Output.WriteLine(
                TerminalText.Lines([
                    $"The keys of '{name}' {(isNew ? "are" : "were already")} in {path}. Keep that folder safe.",
                    $"Tools for witnesses know it as {key.WitnessKey}",
                    "Give this public key to the operator, and publish it where bidders will find it:",
                    key.ToString(),
                ])
            );
    }

    private TrusteeSecret SecretOf(ParseResult call) =>
        (call.GetValue(_name), call.GetValue(_from)) switch
        {
            (null, { } file) => ReadSecret(InputFiles.Read(file, Shell.Of(call))),
            ({ } name, null) when TrusteeKey.IsName(name) => TrusteeSecret.New(name),
            (not null, null) => throw new CommandException(
                "--name must be 1 to 100 characters with no space or plus sign, such as example.org/audit."
            ),
            _ => throw new CommandException("Give --name for new keys, or --from for those in a file."),
        };

    private static TrusteeSecret ReadSecret(InputFile file)
    {
        var fault = $"{file.Name} is not a trustee's key file.";
        try
        {
            var secret = AuctionJson.Read<TrusteeSecret>(TextDecoding.ToUtf8(file).Span);
            return secret.IsWhole() ? secret : throw new CommandException(fault);
        }
        catch (InvalidAuctionException unreadable)
        {
            throw new CommandException(fault, ExitCodes.BadInput, unreadable);
        }
    }

    private async Task RunAsync(ServerCall call)
    {
        var logKey = _logKey.Read(call.Parsed);
        using var folder = TrusteeFolder.Open(call.Get(_data)!);
        var troubles = 0;
        var worker = new TrusteeWorker(
            folder,
            call.Client,
            logKey,
            done => Print(call, done),
            trouble =>
            {
                troubles++;
                call.Shell.Report(trouble);
            },
            call.Shell.Time
        );
        if (!call.Get(_once))
        {
            await RunUntilStoppedAsync(worker, call.Cancel);
            return;
        }

        await worker.RunOnceAsync(call.Cancel);
        if (troubles > 0)
        {
            throw new CommandException("Not everything that was due is done.", ExitCodes.Refused);
        }

        if (folder.UnfinishedRounds() is { Count: > 0 } waiting)
        {
            Print(
                call,
                $"Run it again later, to confirm: {string.Join(", ", waiting.Select(record => record.Round))}."
            );
        }
    }

    private static void Print(ServerCall call, string sentence) =>
        call.Print(new { done = sentence }, () => TerminalText.Harmless(sentence));

    private static async Task RunUntilStoppedAsync(TrusteeWorker worker, CancellationToken stop)
    {
        try
        {
            await worker.RunAsync(stop);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // A signal is how it is meant to end.
        }
    }
}
