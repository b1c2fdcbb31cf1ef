import { render, type VNode } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { api } from './api';
import { t } from './language/language';
import { followAddress } from './routing';
import { Shell } from './shell';
import { mayOperate, session, signIn } from './state';
import { Loaded, Problem, useLoad } from './ui/loading';
import { Brand } from './ui/parts';
import './styles/desk.css';

function SignIn({ error }: { error?: Error }): VNode {
  const submit = (event: Event & { currentTarget: HTMLFormElement }): void => {
    event.preventDefault();
    signIn((new FormData(event.currentTarget).get('token') as string).trim());
  };
  return (
    <main>
      <form class="panel sign-in" onSubmit={submit}>
        <h1>
          <Brand />
        </h1>
        <label class="field">
          {t('Token', 'Nyckel')}
          <input
            name="token"
            type="password"
            required
            pattern="\s*[!-~]+\s*"
            autocomplete="off"
            ref={(input) => input?.focus()}
          />
        </label>
        {error && <Problem error={error} />}
        <button class="primary">{t('Sign in', 'Logga in')}</button>
        <p class="quiet">
          {t(
            'Your administrator gives you a token. It is kept until this tab is closed.',
            'Du får en nyckel av din administratör. Den sparas tills fliken stängs.',
          )}
        </p>
      </form>
    </main>
  );
}

function Desk(): VNode {
  const me = useLoad(api.me);
  useLayoutEffect(() => mayOperate.set(['operate', 'admin'].includes(me.value?.role ?? '')), [me.value]);
  return me.value ? <Shell me={me.value} /> : <Loaded from={me}>{() => null}</Loaded>;
}

/** Another token starts the page afresh, so nothing that the last one loaded stays. The address does. */
function Page(): VNode {
  const { token, refusal } = session.use();
  return refusal ? <SignIn error={token ? refusal : undefined} /> : <Desk key={token} />;
}

document.documentElement.lang = t('en', 'sv');
followAddress();
addEventListener('hashchange', followAddress);
render(<Page />, document.body.appendChild(document.createElement('div')));
