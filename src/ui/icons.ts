import { LabIcon } from '@jupyterlab/ui-components';

export const tierIcon = new LabIcon({
  name: 'tierlab:tiers',
  svgstr: `<svg xmlns="http://www.w3.org/2000/svg" width="16" viewBox="0 0 24 24">
    <path class="jp-icon3 jp-icon-selectable" fill="#616161" fill-rule="evenodd"
      d="M8 2h8v2h-1v5.3l5.7 9.7a2 2 0 0 1-1.7 3H5a2 2 0 0 1-1.7-3L9 9.3V4H8zm3 2v5.9L8.6 14h6.8L13 9.9V4z"/>
  </svg>`
});

export const warningIcon = new LabIcon({
  name: 'tierlab:warning',
  svgstr: `<svg xmlns="http://www.w3.org/2000/svg" width="16" viewBox="0 0 24 24">
    <path class="jp-icon-warn0" fill="#f57c00" fill-rule="evenodd" d="M12 3l10.5 18h-21zm-1 6v6h2V9zm0 8v2h2v-2z"/>
  </svg>`
});
